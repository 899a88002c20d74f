"""Handles periods: dates that may be only a year or a month, held as ISO text such as `2021` or `2021-09`."""

from calendar import monthrange
from datetime import date
from functools import lru_cache


def from_parts(parts: object) -> str:
    """Returns Crossref's `[2021, 9]` as `2021-09`, cut short at the first part that makes no sense."""
    return _from_parts(*map(str, parts[:3])) if isinstance(parts, list) else ""


@lru_cache(maxsize=50_000)
def _from_parts(*parts: str) -> str:
    numbers: list[int] = []
    for part in parts:
        try:
            number = int(part)
            year, month, day = [*numbers, number, 1, 1][:3]
            date(year, month, day)  # raises if the parts so far begin no date
        except (ValueError, OverflowError):
            break
        numbers.append(number)
    widths = (4, 2, 2)
    return "-".join(str(number).zfill(width) for number, width in zip(numbers, widths, strict=False))


def is_year(period: str) -> bool:
    return len(period) == len("2021")


def is_day(period: str) -> bool:
    return len(period) == len("2021-09-30")


def first_day(period: str) -> date:
    return date.fromisoformat((period + "-01-01")[:10])


@lru_cache(maxsize=50_000)
def last_day(period: str) -> date:
    start = first_day(period)
    if is_day(period):
        return start
    month = start.month if len(period) == len("2021-09") else 12
    _, days_in_month = monthrange(start.year, month)
    return date(start.year, month, days_in_month)
