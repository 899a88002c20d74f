"""What a sync will take, in words. The rates come from other harvesters' reports, and are rough."""

import math

from elsewhere.services.crossref import PAGE_ROWS
from elsewhere.snapshot.sync.windows import Window
from elsewhere.text.plain import counted
from elsewhere.text.spans import Span

_PAGE_SECONDS = 6
_IN_FLIGHT = 3
_SENT_BYTES, _STORED_BYTES = 2500, 1000  # for a record, with its abstract if it has one
_DATA_FILE_IS_BETTER = 20_000_000  # records: more than a year and a half of Crossref


def _hours(waiting: list[int]) -> float:
    """One window's pages come one after another."""
    pages = [math.ceil(records / PAGE_ROWS) for records in waiting]
    longest = min(max(pages, default=0), 100)  # a larger window is split
    return max(sum(pages) / _IN_FLIGHT, longest) * _PAGE_SECONDS / 3600


def gaps_in_words(gaps: list[Span]) -> str:
    days = " and ".join(map(str, gaps))
    return f"what was registered {days}. A manuscript whose paper could be among that is pending, unless it is found."


def _cost_in_words(hours: float, records: int) -> str:
    def size(bytes_each: float) -> str:
        gigabytes = records * bytes_each / 1e9
        return f"{gigabytes:,.1f} GB" if gigabytes >= 0.1 else "under 0.1 GB"

    time = f"about {hours:,.1f} hours" if hours >= 0.1 else "a few minutes at most"
    return f"{time}, {size(_SENT_BYTES)} of downloads and {size(_STORED_BYTES)} of disk"


def estimate_in_words(windows: list[Window], gaps: list[Span]) -> str:
    waiting = [max(window.records - window.seen, 0) for window in windows]
    records = sum(waiting)
    lines = [f"To fetch: {counted(records, 'record')}. That takes {_cost_in_words(_hours(waiting), records)}."]
    if records > _DATA_FILE_IS_BETTER:
        lines.append(
            "For so many, Crossref's newest public data file is the better way, and the one that Crossref asks for: "
            "download it, run `elsewhere index PATH`, and then sync the days since."
        )
    if gaps:
        lines.append(f"The snapshot will still lack {gaps_in_words(gaps)}")
    return "\n".join(lines)
