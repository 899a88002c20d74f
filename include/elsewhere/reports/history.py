"""Tells all that has happened to one manuscript, from its import to today."""

from collections.abc import Iterator
from typing import NamedTuple

import orjson

from elsewhere.desk.flags import Flag, logged_notes
from elsewhere.desk.imports import visible_imports
from elsewhere.integrity.findings import SIMULTANEOUS
from elsewhere.records import WITHOUT_CANDIDATE
from elsewhere.register.log import arrival, import_log, rows_path
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.reports.labels import FLAG_NAMES
from elsewhere.store import derived, facts
from elsewhere.store.home import Home
from elsewhere.store.schemas.facts import IMPORT_ROWS, REVIEWS, SEARCHES
from elsewhere.store.schemas.tracking import CHANGES
from elsewhere.store.table import Row
from elsewhere.text.plain import counted

_CHANGES = {
    "found": "Found published",
    "lost": "No longer matched to",
    "to_review": "A possible match waits to be checked",
    "preprint_found": "Found as a preprint",
    "flagged": "Flag raised",
    "unflagged": "Flag lowered",
}
_VERDICTS = {
    "accept": "Judged to be the same paper",
    "refuse": "Judged not to be the same paper",
    **{verdict: f"A person {words}" for verdict, words in WITHOUT_CANDIDATE.items()},
}


class Event(NamedTuple):
    stamp: str
    said: str
    who: str = ""
    doi: str = ""


def _imports(home: Home, keys: list[str], visible: VisibleJournals) -> Iterator[Event]:
    """Yields the imports that said something new. Overlapping exports repeat a manuscript month after month."""
    visible_ids = {entry["import_id"] for entry in visible_imports(home, visible)}
    told = set[str]()
    for entry in (entry for entry in import_log(home) if entry["reading"]):
        columns = ["content", "decision", "decided"]
        for row in IMPORT_ROWS.read(home, rows_path(entry["reading"]), columns, ("manuscript_key", keys)).to_pylist():
            if row["content"] in told:
                continue
            is_visible = entry["import_id"] in visible_ids
            file = (entry["file"] or "the earlier imports") if is_visible else "a file of several journals"
            said = f"Imported from {file} as {row['decision']}" + (f" on {row['decided']}" if row["decided"] else "")
            if entry["withdrawn_on"]:
                said += f". That import was withdrawn on {entry['withdrawn_on']}"
            else:
                told.add(row["content"])
            yield Event(arrival(entry), said, entry["imported_by"] or "" if is_visible else "")


def _searches(home: Home, keys: list[str]) -> Iterator[Event]:
    """Yields its searches. Of those with the same result, only the last is stored."""
    for row in facts.read(home, SEARCHES, ["error", "works"], ("manuscript_key", keys)).to_pylist():
        found = counted(len(orjson.loads(row["works"] or "[]")), "candidate")
        yield Event(row["stamp"], f"A search failed ({row['error']})" if row["error"] else f"Searched, with {found}")


def _changes(home: Home, keys: list[str]) -> Iterator[Event]:
    for row in derived.read(home, CHANGES, where=("manuscript_key", keys)).to_pylist():
        flag = f": {FLAG_NAMES[row['flag']].lower()}" if row["flag"] else ""
        yield Event(row["run"], _CHANGES[row["change"]] + flag, doi=row["doi"] or "")


def _verdicts(home: Home, keys: list[str]) -> Iterator[Event]:
    columns = ["verdict", "doi", "who", "in_spot_check"]
    for row in facts.read(home, REVIEWS, columns, ("manuscript_key", keys)).to_pylist():
        occasion = " (in a spot check)" if row["in_spot_check"] else ""
        said = _VERDICTS.get(row["verdict"], "A decision was undone") + occasion
        yield Event(row["stamp"], said, row["who"], row["doi"] or "")


def _notes(home: Home, key: str, flags: list[Flag]) -> Iterator[Event]:
    """Yields the notes on its flags. One on a pair tells of both manuscripts, so the reader must see that pair."""
    shown = {flag.name for flag in flags}
    questions = {flag.name for flag in flags if flag.is_question}
    for name, notes in logged_notes(home).items():
        for note in notes if name in shown or (name.key == key and name.flag != SIMULTANEOUS) else ():
            what = "a note was undone" if note["state"] == "undo" else f"marked as {note['state']}"
            about = FLAG_NAMES[name.flag] + (" (a question)" if name in questions else "")
            said = f"{about}: {what}" + (f". “{note['note']}”" if note["note"] else "")
            yield Event(note["stamp"], said, note["who"])


def history_of(home: Home, manuscript: Row, flags: list[Flag], visible: VisibleJournals) -> list[Event]:
    """Returns the events of the manuscript with this row of the register, oldest first."""
    keys = [manuscript["manuscript_key"], *(manuscript["other_keys"] or ())]
    events = [*_imports(home, keys, visible), *_searches(home, keys), *_changes(home, keys), *_verdicts(home, keys)]
    return sorted([*events, *_notes(home, keys[0], flags)], key=lambda event: event.stamp)
