"""The flags that are raised, and people's notes on them. A note is about one flag on one paper, and outlasts reruns."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.errors import InputError
from elsewhere.register.manuscripts import key_aliases, read_manuscripts
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.settings import Settings
from elsewhere.store import derived, facts
from elsewhere.store.home import Home, moment, stamp
from elsewhere.store.schemas.desk import FLAG_NOTE_LOG, FLAG_STATES
from elsewhere.store.schemas.linking import SIMULTANEOUS
from elsewhere.store.table import Row
from elsewhere.tracking.review import current_outcomes

STATES = ("open", "checked", "dismissed", "confirmed")
AT_ONCE = "simultaneous"
LONGEST_NOTE = 2000
_OF_TIMING = ("dual_submission", "published_before_submission", "under_review_elsewhere")
_SHOWN = [
    "manuscript_key", "manuscript_id", "journal", "title", "submitted", "decided", "flags", "doi", "reason",
    "match_title", "match_journal", "match_type", "published_on", "received_on",
]  # fmt: skip


class FlagName(NamedTuple):
    key: str
    flag: str
    subject: str


@dataclass(frozen=True)
class Flag:
    name: FlagName
    evidence: Row  # of `outcomes`, or of `simultaneous_submissions`
    notes: list[Row]  # those that stand, oldest first

    @property
    def state(self) -> str:
        return str(self.notes[-1]["state"]) if self.notes else "open"

    @property
    def is_conference_paper(self) -> bool:
        """Many journals welcome the longer version of one."""
        return self.name.flag in _OF_TIMING and self.evidence["match_type"] == "proceedings-article"


def logged_notes(home: Home) -> dict[FlagName, list[Row]]:
    """Oldest first, undone ones included, under the manuscripts' present keys."""
    rows, notes = facts.read(home, FLAG_NOTE_LOG).sort_by("stamp").to_pylist(), defaultdict(list)
    aliases = key_aliases(read_manuscripts(home, ["manuscript_key", "other_keys"])) if rows else {}
    for row in rows:
        key, subject = (aliases.get(row[name], row[name]) for name in ("manuscript_key", "subject"))
        notes[FlagName(key, row["flag"], subject)].append(row)
    return dict(notes)


def _in_force(notes: list[Row]) -> list[Row]:
    stack: list[Row] = []
    for note in notes:
        stack = stack[:-1] if note["state"] == "undo" else [*stack, note]
    return stack


def _on_papers(outcomes: pa.Table) -> list[tuple[FlagName, Row]]:
    flagged = outcomes.filter(pc.field("flags") != "in_house").select(_SHOWN)
    return [
        (FlagName(row["manuscript_key"], flag, row["doi"]), row)
        for row in flagged.to_pylist()
        for flag in row["flags"].split()
        if flag != "in_house"
    ]


def with_notes(home: Home, raised: list[tuple[FlagName, Row]]) -> list[Flag]:
    notes = logged_notes(home)
    return [Flag(name, evidence, _in_force(notes.get(name, []))) for name, evidence in raised]


def flags_on(home: Home, outcomes: pa.Table) -> list[Flag]:
    """Only those on these manuscripts' papers."""
    return with_notes(home, _on_papers(outcomes))


def raised_flags(settings: Settings, visible: VisibleJournals = VisibleJournals(), key: str = "") -> list[Flag]:
    """The latest decisions first. With `key`, only that manuscript's."""
    home = Home.of(settings)
    outcomes = visible.filter(current_outcomes(settings, _SHOWN, key))
    pairs = visible.filter(visible.filter(derived.read(home, SIMULTANEOUS)), "other_journal")
    if key:
        pairs = pairs.filter((pc.field("manuscript_key") == key) | (pc.field("other_manuscript_key") == key))
    at_once = [
        (FlagName(row["manuscript_key"], AT_ONCE, row["other_manuscript_key"]), row) for row in pairs.to_pylist()
    ]
    flags = with_notes(home, _on_papers(outcomes) + at_once)
    return sorted(flags, key=lambda flag: (str(flag.evidence["decided"] or ""), flag.name), reverse=True)


def note_flag(
    settings: Settings, name: FlagName, state: str, note: str, who: str, visible: VisibleJournals = VisibleJournals()
) -> None:
    if state not in (*STATES[1:], "undo"):
        raise InputError("The state must be checked, dismissed, confirmed or undo.")
    if len(note) > LONGEST_NOTE:
        raise InputError(f"The note is too long. Keep it under {LONGEST_NOTE:,} characters.")
    flag = next((flag for flag in raised_flags(settings, visible, name.key) if flag.name == name), None)
    if not flag:
        raise InputError("That flag is not raised, or no longer. Reload the page.")
    if state == "undo" and not flag.notes:
        raise InputError("There is nothing on this flag to undo.")
    home, row = Home.of(settings), {"manuscript_key": name.key, "flag": name.flag, "subject": name.subject}
    facts.append(home, FLAG_NOTE_LOG, [row | {"state": state, "note": note or None, "who": who, "stamp": stamp()}])
    facts.compact(home, FLAG_NOTE_LOG)


def state_row(flag: Flag) -> Row:
    last = flag.notes[-1] if flag.notes else None
    noted = {"note": last["note"], "noted_by": last["who"], "noted_at": moment(last["stamp"])} if last else {}
    return {**flag.evidence, "flag": flag.name.flag, "subject": flag.name.subject, "state": flag.state, **noted}


def publish_flag_states(settings: Settings) -> None:
    home = Home.of(settings)
    with home.lock("publish"):
        derived.publish(home, {FLAG_STATES: list(map(state_row, raised_flags(settings)))})
