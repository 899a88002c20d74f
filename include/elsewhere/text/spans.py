"""Joins, cuts and stores spans: runs of days, with both ends included."""

from collections.abc import Iterable
from datetime import date, timedelta
from typing import NamedTuple

DAY = timedelta(days=1)


class Span(NamedTuple):
    first: date  # `date.min` stands for the beginning of time
    last: date

    def __str__(self) -> str:
        if self.first == date.min:
            return f"up to {self.last}"
        return f"on {self.last}" if self.first == self.last else f"from {self.first} to {self.last}"


def joined(spans: Iterable[Span]) -> list[Span]:
    """Returns the spans in order, without empty ones, and with those that overlap or touch made one."""
    result: list[Span] = []
    for span in sorted(span for span in spans if span.first <= span.last):
        if result and span.first - result[-1].last <= DAY:
            result[-1] = Span(result[-1].first, max(result[-1].last, span.last))
        else:
            result.append(span)
    return result


def until(spans: Iterable[Span], day: date) -> list[Span]:
    """Returns what the spans cover up to this day, inclusive."""
    return joined(Span(span.first, min(span.last, day)) for span in spans)


def minus(spans: Iterable[Span], taken: Iterable[Span]) -> list[Span]:
    """Returns the days of `spans` that are not in `taken`."""
    rest = joined(spans)
    for hole in joined(taken):
        before = until(rest, hole.first - DAY) if hole.first > date.min else []
        after = [Span(max(span.first, hole.last + DAY), span.last) for span in rest]
        rest = joined(before + after)
    return rest


def spans_text(spans: Iterable[Span]) -> str:
    """Writes spans as ISO intervals with spaces between them, which is how they are stored."""
    return " ".join(f"{span.first}/{span.last}" for span in spans)


def spans_from(text: str | None) -> list[Span]:
    """Reads what `spans_text` wrote."""
    spans = []
    for interval in (text or "").split():
        first, last = interval.split("/")
        spans.append(Span(date.fromisoformat(first), date.fromisoformat(last)))
    return spans
