"""The days on which a journal received and accepted a paper, from a record's `assertion`, where each has its habits."""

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
_HISTORY_ENTRY = re.compile(r"\s*((?:manuscript )?[a-z]+)(?: on)?[:\s]+((?:[a-z]+\.? )?\d.*)", re.I)
_LATER_ROUND = re.compile(r"revis|re-?submi|final form", re.I)
_FULL_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?:\d{4})?(?!\d)")


@lru_cache(maxsize=1000)
def _bare(name: str) -> str:
    return _FILLER.sub("", name.lower().replace("_", " "))


def _day(text: str) -> str:
    """Empty unless the text can be only one day. `03/04/2020` can be two, and so can a year of two digits."""
    if not _FULL_YEAR.search(text) or _LATER_ROUND.search(text):
        return ""
    days = {day for day in read_date(text) or () if day}
    return days.pop().isoformat() if len(days) == 1 else ""


def _events(assertion: object) -> Iterator[tuple[str, str]]:
    """Each event that it tells of, with its date as written."""
    if not isinstance(assertion, dict) or not isinstance(value := assertion.get("value"), str):
        return
    name, label = _bare(str(assertion.get("name"))), str(assertion.get("label"))
    if name in _EVENTS and not _LATER_ROUND.search(label):
        yield _EVENTS[name], value
    elif name in _HISTORIES:
        for entry in filter(None, map(_HISTORY_ENTRY.fullmatch, value[:1000].split(";"))):
            if event := _EVENTS.get(_bare(entry[1])):
                yield event, entry[2]


def asserted_days(assertions: object) -> dict[str, str]:
    """`received` and `accepted` as ISO days. An event that is given two different days is left out."""
    days: dict[str, set[str]] = {}
    for assertion in assertions if isinstance(assertions, list) else ():
        for event, written in _events(assertion):
            days.setdefault(event, set()).add(_day(written))
    return {event: min(found) for event, found in days.items() if len(found) == 1 and "" not in found}


def trimmed_assertions(assertions: object) -> list[dict[str, str]]:
    """No more than gives the same `asserted_days`. The rest is licences and declarations, and is most of it."""
    days = asserted_days(assertions)
    return [{"name": event, "value": day} for event, day in days.items()] if "received" in days else []
