"""Reads the days on which a journal received and accepted a paper from the field `assertion` of a Crossref record.

The field is a list of names with free text, and each publisher has its own names and its own way to write a date.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

from elsewhere.text.dates import read_date

# Names are compared as bare letters, without the words that add nothing: `date_received`, `Manuscript Received`.
_FILLER = re.compile(r"date|manuscript|article|paper|original(?:ly)?|first|forpublication|\bof\b|\bon\b|[^a-z]")
_EVENTS = {
    **dict.fromkeys(("received", "recevied", "recieved", "submitted", "submission"), "received"),
    "accepted": "accepted",
}
_HISTORIES = {"history", "publicationhistory"}  # one text: `Received 3 May 2020; Accepted 1 July 2020`
_HISTORY_ENTRY = re.compile(r"\s*(?P<name>(?:manuscript )?[a-z]+)(?: on)?[:\s]+(?P<date>(?:[a-z]+\.? )?\d.*)", re.I)
_LONGEST_HISTORY = 1000  # characters that are read
_LATER_ROUND = re.compile(r"revis|re-?submi|final form", re.I)
_FULL_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?:\d{4})?(?!\d)")


@lru_cache(maxsize=1000)
def _bare_name(name: str) -> str:
    return _FILLER.sub("", name.lower().replace("_", " "))


def _day(text: str) -> str:
    """Returns the ISO day that a text gives, or an empty text if it could be two or is that of a revision.

    `03/04/2020` can be two days, and so can any date with a year of two digits.
    """
    if not _FULL_YEAR.search(text) or _LATER_ROUND.search(text):
        return ""
    readings = read_date(text) or ()
    days = {day for day in readings if day}
    return days.pop().isoformat() if len(days) == 1 else ""


def _events_in_history(history: str) -> Iterator[tuple[str, str]]:
    for part in history[:_LONGEST_HISTORY].split(";"):
        entry = _HISTORY_ENTRY.fullmatch(part)
        if not entry:
            continue
        name = _bare_name(entry["name"])
        if name in _EVENTS:
            yield _EVENTS[name], entry["date"]


def _events(assertion: object) -> Iterator[tuple[str, str]]:
    """Yields each event that one assertion tells of, `received` or `accepted`, with its date as written."""
    if not isinstance(assertion, dict):
        return
    value = assertion.get("value")
    if not isinstance(value, str):
        return
    name = _bare_name(str(assertion.get("name")))
    label = str(assertion.get("label"))
    if name in _EVENTS and not _LATER_ROUND.search(label):
        yield _EVENTS[name], value
    elif name in _HISTORIES:
        yield from _events_in_history(value)


def asserted_days(assertions: object) -> dict[str, str]:
    """Returns `received` and `accepted` as ISO days. An event with an unclear day, or with two, is left out."""
    if not isinstance(assertions, list):
        return {}
    days: dict[str, set[str]] = {}
    for assertion in assertions:
        for event, written in _events(assertion):
            days.setdefault(event, set()).add(_day(written))
    return {event: min(found) for event, found in days.items() if len(found) == 1 and "" not in found}


def trimmed_assertions(assertions: object) -> list[dict[str, str]]:
    """Returns the assertions that are worth storing: the two days, if the day of receipt is known.

    The rest is licences and declarations, and is most of the field.
    """
    days = asserted_days(assertions)
    if "received" not in days:
        return []
    return [{"name": event, "value": day} for event, day in days.items()]
