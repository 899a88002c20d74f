"""Lists the flags that are raised, and stores people's notes on them. A note outlasts any number of runs."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.errors import InputError
from elsewhere.linking.findings import current_simultaneous
from elsewhere.register.manuscripts import key_aliases, read_manuscripts
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.settings import Settings
from elsewhere.store import derived, facts
from elsewhere.store.erasures import holding_off_erasures
from elsewhere.store.home import Home, moment, stamp
from elsewhere.store.schemas.desk import FLAG_NOTE_LOG, FLAG_STATES
from elsewhere.store.schemas.linking import SIMULTANEOUS
from elsewhere.store.table import Row
from elsewhere.tracking.current import current_outcomes

STATES = ("open", "checked", "dismissed", "confirmed")
AT_ONCE = "simultaneous"
LONGEST_NOTE = 2000
_OF_TIMING = ("dual_submission", "published_before_submission", "under_review_elsewhere")
FLAG_EVIDENCE = [
    "manuscript_key", "manuscript_id", "journal", "title", "submitted", "decided", "flags", "doi", "reason",
    "match_title", "match_journal", "match_type", "published_on", "received_on",
]  # fmt: skip


class FlagName(NamedTuple):
    key: str
    flag: str
    subject: str  # the DOI, or the key of the other submission


@dataclass(frozen=True)
class Flag:
    name: FlagName
    evidence: Row  # of `outcomes`, or of `simultaneous_submissions`
    notes: list[Row]  # those that have not been undone, oldest first

    @property
    def state(self) -> str:
        return str(self.notes[-1]["state"]) if self.notes else "open"

    @property
    def is_conference_paper(self) -> bool:
        """Whether the earlier publication is a conference paper, whose longer version many journals welcome."""
        return self.name.flag in _OF_TIMING and self.evidence["match_type"] == "proceedings-article"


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


def _raised_on_papers(outcomes: pa.Table) -> list[tuple[FlagName, Row]]:
    flagged = outcomes.filter(pc.field("flags") != "in_house").select(FLAG_EVIDENCE)
    return [
        (FlagName(row["manuscript_key"], flag, row["doi"]), row)
        for row in flagged.to_pylist()
        for flag in row["flags"].split()
        if flag != "in_house"
    ]


def _raised_on_pairs(pairs: pa.Table) -> list[tuple[FlagName, Row]]:
    return [(FlagName(row["manuscript_key"], AT_ONCE, row["other_manuscript_key"]), row) for row in pairs.to_pylist()]


def _visible_pairs(pairs: pa.Table, visible: VisibleJournals) -> pa.Table:
    return visible.filter(visible.filter(pairs), "other_journal")


def _with_notes(home: Home, raised: list[tuple[FlagName, Row]]) -> list[Flag]:
    notes = logged_notes(home)
    return [Flag(name, evidence, _not_undone(notes.get(name, []))) for name, evidence in raised]


def flags_on(home: Home, outcomes: pa.Table) -> list[Flag]:
    """Returns the flags on these manuscripts' papers."""
    return _with_notes(home, _raised_on_papers(outcomes))


def raised_flags(settings: Settings, visible: VisibleJournals = VisibleJournals(), key: str = "") -> list[Flag]:
    """Returns the flags that the facts bear out now, the latest decision first. With `key`, only that manuscript's."""
    outcomes = visible.filter(current_outcomes(settings, FLAG_EVIDENCE, key))
    pairs = _visible_pairs(current_simultaneous(settings), visible)
    if key:
        pairs = pairs.filter((pc.field("manuscript_key") == key) | (pc.field("other_manuscript_key") == key))
    flags = _with_notes(Home.of(settings), _raised_on_papers(outcomes) + _raised_on_pairs(pairs))
    return sorted(flags, key=lambda flag: (str(flag.evidence["decided"] or ""), flag.name), reverse=True)


def count_held_back(settings: Settings, visible: VisibleJournals) -> int:
    """Returns how many published simultaneous submissions are not shown until their manuscripts are compared again."""
    published = _visible_pairs(derived.read(Home.of(settings), SIMULTANEOUS), visible)
    return len(published) - len(_visible_pairs(current_simultaneous(settings), visible))


def note_flag(
    settings: Settings, name: FlagName, state: str, note: str, who: str, visible: VisibleJournals = VisibleJournals()
) -> None:
    """Stores what a person has made of a flag."""
    if state not in (*STATES[1:], "undo"):
        raise InputError("The state must be checked, dismissed, confirmed or undo.")
    if len(note) > LONGEST_NOTE:
        raise InputError(f"The note is too long. Keep it under {LONGEST_NOTE:,} characters.")
    home = Home.of(settings)
    began = stamp()
    flag = next((flag for flag in raised_flags(settings, visible, name.key) if flag.name == name), None)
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
