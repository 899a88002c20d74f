"""Gathers what an editor needs to take up one flag, in no more words than fit on one sheet."""

from dataclasses import dataclass
from typing import NamedTuple

from elsewhere.desk.flags import Flag
from elsewhere.integrity.findings import DATE_FLAGS, Event, Finding, Link
from elsewhere.integrity.our_dates import events_of
from elsewhere.integrity.their_dates import events_of_work
from elsewhere.linking.findings import finding_of_pair
from elsewhere.records import Author, Manuscript, Work
from elsewhere.reports.weighing import sentence
from elsewhere.settings import Settings
from elsewhere.store.table import Row
from elsewhere.tracking.current import findings_of
from elsewhere.tracking.review import NotTracked, open_case

# What one sheet has room for. The lengths are in characters.
_TITLE_LENGTH = 260
_TEAM_LENGTH = 260
_NAME_LENGTH = 90
_NAME_LENGTH_IN_EVENT = 26
_EVENT_LENGTH = 60
_SOURCE_LENGTH = 44
_MOST_EVENTS = 12
_MOST_NOTES = 4
_LENGTH_OF_ALL_NOTES = 1000

_INNOCENT_RETRACTIONS = (
    "It may have been for an honest error, or at the authors' own request.",
    "A publisher may withdraw a record that it had published twice or too early.",
    "The cause may lie in changes that were made after your decision.",
)


class Side(NamedTuple):
    """One of the two texts that a flag is about."""

    title: str
    team: str
    journal: str
    manuscript_id: str = ""
    doi: str = ""


@dataclass(frozen=True)
class CaseFile:
    ours: Side
    other: Side
    time_line: list[Event]
    events_left_out: int
    links: list[Link]  # none for a retraction or withdrawal, which rests on the match and the publisher's record
    innocent_explanations: list[str]
    notes: list[Row]  # the latest, oldest first
    are_notes_shortened: bool

    @property
    def needs_small_print(self) -> bool:
        return len(self.time_line) > _MOST_EVENTS / 2 or len(self.notes) > 1


def _shortened(text: str, length: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= length else f"{text[: length - 1].rstrip()}…"


def _team(authors: tuple[Author, ...]) -> str:
    """Names as many authors as there is room for, and always the last."""
    names = [_shortened(str(author), _NAME_LENGTH) for author in authors]
    if len("; ".join(names)) <= _TEAM_LENGTH:
        return "; ".join(names)
    first: list[str] = []
    while len("; ".join([*first, names[len(first)], names[-1]])) <= _TEAM_LENGTH:
        first.append(names[len(first)])
    return "; ".join([*first, f"{len(names) - len(first) - 1:,} more", names[-1]])


def _side(text: Manuscript | Work) -> Side:
    team = _team(text.authors)
    journal = _shortened(text.journal, _NAME_LENGTH)
    if isinstance(text, Work):
        return Side(_shortened(text.full_title, _TITLE_LENGTH), team, journal, doi=text.doi)
    return Side(_shortened(text.title, _TITLE_LENGTH), team, journal, _shortened(text.manuscript_id, _NAME_LENGTH))


def _in_brief(text: str, journals: list[str], length: int) -> str:
    """Shortens a cell of the time line, and first the journals' names, which stand in full above it."""
    for journal in sorted(filter(None, journals), key=len, reverse=True):
        text = text.replace(journal, _shortened(journal, _NAME_LENGTH_IN_EVENT))
    return _shortened(text, length)


def _events_that_fit(events: list[Event], journals: list[str]) -> list[Event]:
    """Returns the time line. Of a long one it keeps the events that stand nearest to one at the other journal."""

    def distance(place: int) -> int:
        others = (other for other, event in enumerate(events) if event.is_ours != events[place].is_ours)
        return min((abs(place - other) for other in others), default=0)

    kept = sorted(sorted(range(len(events)), key=distance)[:_MOST_EVENTS])
    return [
        event._replace(
            what=_in_brief(event.what, journals, _EVENT_LENGTH),
            source=_in_brief(event.source, journals, _SOURCE_LENGTH),
        )
        for event in (events[place] for place in kept)
    ]


def _notes_that_fit(notes: list[Row]) -> tuple[list[Row], bool]:
    """Returns the latest notes, and whether anything is left out. Short notes leave their room to the long ones."""
    latest = [{**note, "note": " ".join((note["note"] or "").split())} for note in notes[-_MOST_NOTES:]]
    is_shortened = len(latest) < len(notes)
    room = _LENGTH_OF_ALL_NOTES
    for place, note in enumerate(sorted(latest, key=lambda note: len(note["note"]))):
        share = room // (len(latest) - place)
        is_shortened |= len(note["note"]) > share
        note["note"] = _shortened(note["note"], share)
        room -= len(note["note"])
    return list(latest), is_shortened


def _finding(settings: Settings, flag: Flag) -> Finding | None:
    """Returns the finding behind a flag or a question, unless the facts no longer bear it out."""
    key, name, subject = flag.name
    findings = [finding_of_pair(settings, key, subject)] if flag.is_on_pair else findings_of(settings, key)
    for finding in findings:
        if finding and (finding.flag, finding.subject) == (name, subject):
            return finding if (finding.is_question if flag.is_question else finding.is_proven) else None
    return None


def _file_on_finding(settings: Settings, flag: Flag) -> CaseFile | None:
    finding = _finding(settings, flag)
    if not finding:
        return None
    events = _events_that_fit(list(finding.time_line), [finding.manuscript.journal, finding.other.journal])
    notes, are_notes_shortened = _notes_that_fit(flag.notes)
    return CaseFile(
        ours=_side(finding.manuscript),
        other=_side(finding.other),
        time_line=events,
        events_left_out=len(finding.time_line) - len(events),
        links=[link._replace(evidence=sentence(link.evidence)) for link in finding.links],
        innocent_explanations=[sentence(explanation) for explanation in finding.innocent_explanations],
        notes=notes,
        are_notes_shortened=are_notes_shortened,
    )


def _file_on_retraction(settings: Settings, flag: Flag) -> CaseFile | None:
    try:
        case = open_case(settings, flag.name.key, with_hopeless=True)
    except NotTracked:
        return None
    work = next((one.work for one in case.candidates if one.work.doi == flag.name.subject), None)
    if not work:
        return None
    time_line = sorted([*events_of(case.manuscript), *events_of_work(work)])
    events = _events_that_fit(time_line, [case.manuscript.journal, work.journal])
    notes, are_notes_shortened = _notes_that_fit(flag.notes)
    return CaseFile(
        ours=_side(case.manuscript),
        other=_side(work),
        time_line=events,
        events_left_out=len(time_line) - len(events),
        links=[],
        innocent_explanations=list(_INNOCENT_RETRACTIONS),
        notes=notes,
        are_notes_shortened=are_notes_shortened,
    )


def case_file(settings: Settings, flag: Flag) -> CaseFile | None:
    """Returns the file on a flag or a question that the reader may see, or None if its grounds have gone meanwhile."""
    if flag.is_on_pair or flag.name.flag in DATE_FLAGS:
        return _file_on_finding(settings, flag)
    return _file_on_retraction(settings, flag)
