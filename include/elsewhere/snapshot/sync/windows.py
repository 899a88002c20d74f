"""Windows: lists of Crossref's records that are small enough to be one task's work."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

from elsewhere.records import digest
from elsewhere.text.spans import DAY, Span

FIRST_PAGE = "*"
_FIRST_DOIS = date(2000, 1, 1)  # Crossref's first year, before which halving finds nothing


@dataclass(frozen=True)
class Window:
    """Windows are cut by the day of registration, which never shifts, so no record can slip between two."""

    kind: Literal["registered", "deposited", "notices"]
    days: Span
    planned_on: date
    complete_until: date  # the last day that had ended by then
    also: str = ""  # further filters
    records: int = 0  # as counted when it was planned
    # How far its walk has come. Only pages that are in the snapshot count.
    cursor: str = FIRST_PAGE
    seen: int = 0
    least_total: int | None = None  # the lowest `total-results` of any page with records

    @property
    def filter(self) -> str:
        start = f"from-created-date:{self.days.first}" if self.days.first > date.min else ""
        return ",".join(part for part in (start, f"until-created-date:{self.days.last}", self.also) if part)

    @property
    def name(self) -> str:
        return f"{self.kind}-{self.days.last}-{digest(self.filter, self.planned_on)[:8]}"

    @property
    def covers(self) -> list[Span]:
        """The days whose registrations are all in the snapshot once it has been walked."""
        last = min(self.days.last, self.complete_until)
        return [Span(self.days.first, last)] if self.kind == "registered" and self.days.first <= last else []

    def from_the_start(self) -> "Window":
        return replace(self, cursor=FIRST_PAGE, seen=0, least_total=None)


def split_window(window: Window, size: int, count: Callable[[str], int]) -> Iterator[Window]:
    """Halves until each part has at most `size` records, or one day. An empty stretch is never looked into."""
    first, last = max(window.days.first, _FIRST_DOIS), window.days.last
    if window.records <= size or first >= last:
        yield window
        return
    middle = first + (last - first) // 2
    for days in (Span(window.days.first, middle), Span(middle + DAY, last)):
        half = replace(window, days=days)
        yield from split_window(replace(half, records=count(half.filter)), size, count)
