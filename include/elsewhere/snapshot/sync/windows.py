"""Describes a window: a list of Crossref's records that is small enough to be one task's work.

Windows are cut by the day of registration, which never shifts, so no record can slip between two.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

from elsewhere.records import digest
from elsewhere.services.crossref import FIRST_PAGE
from elsewhere.text.spans import DAY, Span

WINDOWS_AT_ONCE = 3  # as many requests as Crossref's polite pool lets fly
_FIRST_DOIS = date(2000, 1, 1)  # Crossref's first year, before which halving finds nothing

# A window lists new records, older records that were deposited again, or notices such as retractions.
WindowKind = Literal["registered", "deposited", "notices"]


@dataclass(frozen=True)
class Window:
    """Says which records to fetch, and how far that has come. The coverage stores these fields under their names."""

    kind: WindowKind
    days: Span  # on which its records were registered
    planned_on: date
    complete_until: date  # the last day that had ended by then
    also: str = ""  # further filters
    records: int = 0  # as counted when it was planned
    # How far its walk has come. Only pages that are in the snapshot count.
    cursor: str = FIRST_PAGE
    seen: int = 0  # records
    least_total: int | None = None  # the lowest `total-results` of any page with records

    @property
    def filter(self) -> str:
        """Returns the filter by which Crossref lists the window's records."""
        parts = []
        if self.days.first > date.min:
            parts.append(f"from-created-date:{self.days.first}")
        parts.append(f"until-created-date:{self.days.last}")
        if self.also:
            parts.append(self.also)
        return ",".join(parts)

    @property
    def name(self) -> str:
        return f"{self.kind}-{self.days.last}-{digest(self.filter, self.planned_on)[:8]}"

    @property
    def records_left(self) -> int:
        return max(self.records - self.seen, 0)

    def from_the_start(self) -> "Window":
        return replace(self, cursor=FIRST_PAGE, seen=0, least_total=None)


def days_covered_by(windows: Iterable[Window]) -> list[Span]:
    """Returns the days whose registrations are all in the snapshot once these windows have been walked.

    Only a window of new records covers any, and only those that had ended when it was planned.
    """
    covered = []
    for window in windows:
        last = min(window.days.last, window.complete_until)
        if window.kind == "registered" and window.days.first <= last:
            covered.append(Span(window.days.first, last))
    return covered


def split_window(window: Window, size: int, count: Callable[[str], int]) -> Iterator[Window]:
    """Halves a window's days until each part has at most `size` records, or only one day, and yields the parts.

    `count` asks how many records a filter has. An empty part is not halved, so an empty stretch costs one request.
    """
    first = max(window.days.first, _FIRST_DOIS)
    last = window.days.last
    if window.records <= size or first >= last:
        yield window
        return
    middle = first + (last - first) // 2
    for days in (Span(window.days.first, middle), Span(middle + DAY, last)):
        half = replace(window, days=days)
        counted_half = replace(half, records=count(half.filter))
        yield from split_window(counted_half, size, count)
