"""Says when another journal had a paper, by its record's dates at the precision that they really have."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from elsewhere.integrity.findings import Event
from elsewhere.records import Work
from elsewhere.text.periods import first_day, is_day, last_day
from elsewhere.text.placeholders import is_placeholder
from elsewhere.text.spans import Span

_PRODUCTION = timedelta(days=90)  # allowed between an acceptance that is not stated and the publication
_REGISTERED_AT_ONCE = timedelta(days=7)


def _is_real(period: str) -> bool:
    return bool(period) and not (is_day(period) and is_placeholder(first_day(period)))


def registered_on(work: Work) -> Span | None:
    return Span(first_day(work.created), last_day(work.created)) if _is_real(work.created) else None


def _real_period(period: str, work: Work) -> str:
    """Returns a publisher's date as the period that it stands for.

    Many give an issue the first of its month, or of its year. Only a registration in those days bears such a day out.
    """
    if not is_day(period) or first_day(period).day != 1:
        return period
    registered = registered_on(work)
    if registered and abs(registered.last - first_day(period)) <= _REGISTERED_AT_ONCE:
        return period
    return period[:4] if first_day(period).month == 1 else period[:7]


class Appearance(NamedTuple):
    """When a work first appeared."""

    stated: Span  # the days that its publisher's earliest date allows
    surely_by: date  # a late issue keeps its cover date, so only the DOI's registration bounds that date
    in_words: str

    @property
    def is_exact(self) -> bool:
        return self.stated.first == self.stated.last


def appearance_of(work: Work) -> Appearance | None:
    """Returns when the work appeared, or None if its publisher gives no real date."""
    periods = [_real_period(period, work) for period in (work.issued, work.online) if _is_real(period)]
    if not periods:
        return None
    stated = Span(min(map(first_day, periods)), min(map(last_day, periods)))
    registered = registered_on(work)
    earliest = min(periods, key=last_day)
    in_words = f"on {earliest}" if is_day(earliest) else f"in {earliest}"
    return Appearance(stated, max(stated.last, registered.last) if registered else stated.last, in_words)


def received_on(work: Work) -> date | None:
    return first_day(work.received) if _is_real(work.received) else None


def was_still_under_review(work: Work, day: date) -> bool:
    """Says whether the work's journal had, on this day, surely neither accepted nor published it."""
    appearance = appearance_of(work)
    registered = registered_on(work)
    signs_of_life = [span.first for span in (appearance.stated if appearance else None, registered) if span]
    if signs_of_life and min(signs_of_life) <= day:
        return False
    if _is_real(work.accepted):
        return day < first_day(work.accepted)
    return bool(appearance) and day + _PRODUCTION < min(signs_of_life)


def events_of_work(work: Work) -> Iterator[Event]:
    """Yields the record's dates, for a time line."""
    journal = work.journal or "the other journal"
    publisher = "the publisher's record in Crossref"
    for period, what in ((work.received, f"Received by {journal}"), (work.accepted, f"Accepted by {journal}")):
        if _is_real(period):
            yield Event.of(period, period, what, publisher, is_ours=False)
    published = {work.issued: f"Published in {journal}", work.online: f"Online in {journal}"}
    for period, what in published.items():
        if _is_real(period):
            yield Event.of(period, _real_period(period, work), what, publisher, is_ours=False)
    if _is_real(work.created):
        yield Event.of(work.created, work.created, "Its DOI is registered", "Crossref", is_ours=False)
