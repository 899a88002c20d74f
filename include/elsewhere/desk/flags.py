"""Lists the flags and questions that are raised, and stores people's notes on them.

A note outlasts any number of runs. A question is noted and settled as a flag is, but is in no count of flags.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.desk.versions import read_versions
from elsewhere.errors import InputError
from elsewhere.integrity.findings import DATE_FLAGS
from elsewhere.integrity.findings import SIMULTANEOUS as AT_ONCE
from elsewhere.linking.findings import current_questions, current_simultaneous
from elsewhere.register.manuscripts import key_aliases, read_manuscripts
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.settings import Settings
from elsewhere.store import derived, facts
from elsewhere.store.erasures import holding_off_erasures
from elsewhere.store.home import Home, moment, stamp
from elsewhere.store.schemas.desk import FLAG_NOTE_LOG, FLAG_STATES
from elsewhere.store.schemas.linking import SIMULTANEOUS
from elsewhere.store.schemas.tracking import OUTCOMES
from elsewhere.store.table import Row, among
from elsewhere.tracking.current import current_outcomes

STATES = ("open", "checked", "dismissed", "confirmed")
LONGEST_NOTE = 2000
FLAG_EVIDENCE = [
    "manuscript_key", "manuscript_id", "journal", "title", "submitted", "decided", "doi", "reason",
    "match_title", "match_journal", "match_type", "published_on", "received_on",
    "flags", "flag_dois", "questions", "question_dois",
]  # fmt: skip


class FlagName(NamedTuple):
    key: str
    flag: str
    subject: str  # the DOI, or the key of the other submission


@dataclass(frozen=True)
class Flag:
    name: FlagName
    evidence: Row  # of `simultaneous_submissions`; or of `outcomes`, with the flag's subject as its paper
    notes: list[Row]  # those that have not been undone, oldest first
    is_question: bool = False  # it is likely, and not proven

    @property
    def state(self) -> str:
        return str(self.notes[-1]["state"]) if self.notes else "open"

    @property
    def is_dismissed(self) -> bool:
        return self.state == "dismissed"

    @property
    def is_on_pair(self) -> bool:
        """Whether it is about two of the home's manuscripts, and not about a published paper."""
        return self.name.flag == AT_ONCE

    @property
    def is_conference_paper(self) -> bool:
        """Whether the earlier publication is a conference paper, whose longer version many journals welcome."""
        return self.name.flag in DATE_FLAGS and self.evidence["match_type"] == "proceedings-article"


def logged_notes(home: Home) -> dict[FlagName, list[Row]]:
    """Returns each flag's notes, oldest first and undone ones included, under the manuscripts' present keys."""
    rows = facts.read(home, FLAG_NOTE_LOG).sort_by("stamp").to_pylist()
    aliases = key_aliases(read_manuscripts(home, ["manuscript_key", "other_keys"])) if rows else {}
    notes = defaultdict(list)
    for row in rows:
        key = aliases.get(row["manuscript_key"], row["manuscript_key"])
        subject = aliases.get(row["subject"], row["subject"])
        notes[FlagName(key, row["flag"], subject)].append(row)
    return dict(notes)


def _not_undone(notes: list[Row]) -> list[Row]:
    in_force: list[Row] = []
    for note in notes:
        if note["state"] != "undo":
            in_force.append(note)
        elif in_force:
            in_force.pop()
    return in_force


def _names_in(outcome: Row, are_questions: bool) -> list[FlagName]:
    """Returns the flags or the questions of one outcome. In the rows of earlier releases, all are about its `doi`."""
    flags = (outcome["questions" if are_questions else "flags"] or "").split()
    dois = (outcome["question_dois" if are_questions else "flag_dois"] or "").split()
    if len(dois) != len(flags):
        dois = [outcome["doi"]] * len(flags)
    named = zip(flags, dois, strict=True)
    return [FlagName(outcome["manuscript_key"], flag, doi) for flag, doi in named if flag != "in_house"]


def _raised_on_papers(home: Home, outcomes: pa.Table, are_questions: bool = False) -> list[tuple[FlagName, Row]]:
    has_any = pc.field("questions").is_valid() if are_questions else pc.field("flags") != "in_house"
    rows = outcomes.select(FLAG_EVIDENCE).filter(has_any).to_pylist()
    raised = [(name, row) for row in rows for name in _names_in(row, are_questions)]
    versions = read_versions(home, {name.subject for name, row in raised if name.subject != row["doi"]})
    return [(name, row if name.subject == row["doi"] else row | versions[name.subject]) for name, row in raised]


def _raised_on_pairs(pairs: pa.Table) -> list[tuple[FlagName, Row]]:
    return [(FlagName(row["manuscript_key"], AT_ONCE, row["other_manuscript_key"]), row) for row in pairs.to_pylist()]


def _visible_pairs(pairs: pa.Table, visible: VisibleJournals, key: str = "") -> pa.Table:
    """Returns the pairs whose journals are both visible. With `key`, only that manuscript's."""
    if key:
        pairs = pairs.filter((pc.field("manuscript_key") == key) | (pc.field("other_manuscript_key") == key))
    return visible.filter(visible.filter(pairs), "other_journal")


def flags_on(home: Home, outcomes: pa.Table, pairs: pa.Table | None = None, are_questions: bool = False) -> list[Flag]:
    """Returns the flags, or else the questions, on these outcomes and pairs, the latest decision first."""
    raised = _raised_on_papers(home, outcomes, are_questions)
    if pairs is not None:
        raised += _raised_on_pairs(pairs)
    notes = logged_notes(home)
    flags = [Flag(name, evidence, _not_undone(notes.get(name, [])), are_questions) for name, evidence in raised]
    return sorted(flags, key=lambda flag: (str(flag.evidence["decided"] or ""), flag.name), reverse=True)


def raised_flags(settings: Settings, visible: VisibleJournals = VisibleJournals(), key: str = "") -> list[Flag]:
    """Returns the flags that the facts bear out now, the latest decision first. With `key`, only that manuscript's."""
    outcomes = visible.filter(current_outcomes(settings, FLAG_EVIDENCE, key))
    pairs = _visible_pairs(current_simultaneous(settings), visible, key)
    return flags_on(Home.of(settings), outcomes, pairs)


def raised_questions(settings: Settings, visible: VisibleJournals = VisibleJournals(), key: str = "") -> list[Flag]:
    """Returns the questions that the facts bear out now, as `raised_flags` returns the flags."""
    outcomes = visible.filter(current_outcomes(settings, FLAG_EVIDENCE, key))
    pairs = _visible_pairs(current_questions(settings), visible, key)
    return flags_on(Home.of(settings), outcomes, pairs, are_questions=True)


def find_flag(settings: Settings, name: FlagName, visible: VisibleJournals = VisibleJournals()) -> Flag | None:
    """Returns the flag or question of this name, if it is raised now and the reader may see it."""
    for raised in (raised_flags, raised_questions):
        for flag in raised(settings, visible, name.key):
            if flag.name == name:
                return flag
    return None


def count_by_state(flags: Iterable[Flag]) -> dict[str, int]:
    """Counts flags as every page, file and message does: each flag once, under its state."""
    counts = Counter(flag.state for flag in flags)
    return {state: counts[state] for state in STATES}


def dismissed_flags(home: Home, outcomes: pa.Table | None = None) -> dict[str, set[str]]:
    """Returns, by manuscript key, the dismissed flags on these outcomes, or by default on the published ones."""
    noted = {name.key for name in logged_notes(home)}
    if not noted:
        return {}
    if outcomes is None:
        outcomes = derived.read(home, OUTCOMES, FLAG_EVIDENCE, ("manuscript_key", noted))
    dismissed = defaultdict(set)
    for flag in flags_on(home, among(outcomes, "manuscript_key", noted)):
        if flag.is_dismissed:
            dismissed[flag.name.key].add(flag.name.flag)
    return dict(dismissed)


def count_held_back(settings: Settings, visible: VisibleJournals) -> int:
    """Returns how many published simultaneous submissions are not shown until their manuscripts are compared again."""
    published = _visible_pairs(derived.read(Home.of(settings), SIMULTANEOUS), visible)
    return len(published) - len(_visible_pairs(current_simultaneous(settings), visible))


def note_flag(
    settings: Settings, name: FlagName, state: str, note: str, who: str, visible: VisibleJournals = VisibleJournals()
) -> None:
    """Stores what a person has made of a flag or a question."""
    if state not in (*STATES[1:], "undo"):
        raise InputError("The state must be checked, dismissed, confirmed or undo.")
    if len(note) > LONGEST_NOTE:
        raise InputError(f"The note is too long. Keep it under {LONGEST_NOTE:,} characters.")
    home = Home.of(settings)
    began = stamp()
    flag = find_flag(settings, name, visible)
    if flag and state == "undo" and not flag.notes:
        raise InputError("There is nothing on this flag to undo.")
    row = {"manuscript_key": name.key, "flag": name.flag, "subject": name.subject}
    with holding_off_erasures(home, began) as erased:
        if not flag or erased & {name.key, name.subject}:
            raise InputError("That flag is not raised, or no longer. Reload the page.")
        facts.append(home, FLAG_NOTE_LOG, [row | {"state": state, "note": note or None, "who": who, "stamp": stamp()}])
    facts.compact(home, FLAG_NOTE_LOG)


def state_row(flag: Flag) -> Row:
    """Returns the flag as a row of `flag_states`."""
    row = {**flag.evidence, "flag": flag.name.flag, "subject": flag.name.subject, "state": flag.state}
    if flag.notes:
        last = flag.notes[-1]
        row |= {"note": last["note"], "noted_by": last["who"], "noted_at": moment(last["stamp"])}
    return row


def publish_flag_states(settings: Settings) -> None:
    derived.publish(Home.of(settings), {FLAG_STATES: [state_row(flag) for flag in raised_flags(settings)]})
