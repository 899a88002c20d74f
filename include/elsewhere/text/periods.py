"""Dates that may be only a year or a month, held as ISO text."""

from calendar import monthrange
from datetime import date
from functools import lru_cache


def from_parts(parts: object) -> str:
    """Crossref's `[2021, 9]` as `2021-09`, cut short at the first part that makes no sense."""
    return _from_parts(*map(str, parts[:3])) if isinstance(parts, list) else ""


@lru_cache(maxsize=50_000)
def _from_parts(*parts: str) -> str:
    numbers: list[int] = []
    for part in parts:
        try:
            date(*[*numbers, int(part), 1, 1][:3])
        except (ValueError, OverflowError):
            break
        numbers.append(int(part))
    return "-".join(f"{number:0{2 if i else 4}}" for i, number in enumerate(numbers))


def is_day(period: str) -> bool:
    return len(period) == 10


def first_day(period: str) -> date:
    return date.fromisoformat((period + "-01-01")[:10])


@lru_cache(maxsize=50_000)
def last_day(period: str) -> date:
    start = first_day(period)
    if is_day(period):
        return start
    month = start.month if len(period) == 7 else 12
    return date(start.year, month, monthrange(start.year, month)[1])
