"""Says in words what a sync will take. The rates come from other harvesters' reports, and are rough."""

import math

from elsewhere.services.crossref import PAGE_ROWS
from elsewhere.snapshot.sync.windows import WINDOWS_AT_ONCE, Window
from elsewhere.text.plain import counted
from elsewhere.text.spans import Span

_PAGE_SECONDS = 6
_MOST_PAGES_OF_A_WINDOW = 100  # a longer list is split
# For one record, with its abstract if it has one.
_SENT_BYTES = 2500
_STORED_BYTES = 1000
_DATA_FILE_IS_BETTER = 20_000_000  # records: more than a year and a half of Crossref


def _hours(windows: list[Window]) -> float:
    """Returns how long the windows take. Several are walked at once, but the pages of one come one after another."""
    pages = [math.ceil(window.records_left / PAGE_ROWS) for window in windows]
    longest_walk = min(max(pages, default=0), _MOST_PAGES_OF_A_WINDOW)
    pages_in_a_row = max(sum(pages) / WINDOWS_AT_ONCE, longest_walk)
    return pages_in_a_row * _PAGE_SECONDS / 3600


def _time_in_words(hours: float) -> str:
    return f"about {hours:,.1f} hours" if hours >= 0.1 else "a few minutes at most"


def _size_in_words(size: int) -> str:
    gigabytes = size / 1e9
    return f"{gigabytes:,.1f} GB" if gigabytes >= 0.1 else "under 0.1 GB"


def gaps_in_words(gaps: list[Span]) -> str:
    """Returns the end of a sentence that starts "It lacks", and what follows from that."""
    days = " and ".join(map(str, gaps))
    return f"what was registered {days}. A manuscript whose paper could be among that is pending, unless it is found."


def estimate_in_words(windows: list[Window], gaps: list[Span]) -> str:
    """Returns what walking these windows will cost, with advice if that is much, and the gaps that will remain."""
    records = sum(window.records_left for window in windows)
    time = _time_in_words(_hours(windows))
    downloads = _size_in_words(records * _SENT_BYTES)
    disk = _size_in_words(records * _STORED_BYTES)
    lines = [f"To fetch: {counted(records, 'record')}. That takes {time}, {downloads} of downloads and {disk} of disk."]
    if records > _DATA_FILE_IS_BETTER:
        lines.append(
            "For so many, Crossref's newest public data file is the better way, and the one that Crossref asks for: "
            "download it, run `elsewhere index PATH`, and then sync the days since."
        )
    if gaps:
        lines.append(f"The snapshot will still lack {gaps_in_words(gaps)}")
    return "\n".join(lines)
