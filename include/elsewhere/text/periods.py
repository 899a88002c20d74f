"""Handles periods: dates that may be only a year or a month, held as ISO text such as `2021` or `2021-09`."""

from calendar import monthrange
from dataclasses import replace
from datetime import date
from functools import lru_cache
from typing import Any

from elsewhere.records import Work
from elsewhere.text.placeholders import is_placeholder

_YEAR_ZEROS = ("1970", "1970-01", "1900", "1900-01")  # what is left of a placeholder that was cut to a year or a month
_DECADES = 20  # years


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


@lru_cache(maxsize=50_000)
def real_period(period: str) -> str:
    """Returns the period, or an empty text if it is a placeholder or cannot be a publication's date."""
    if not period:
        return ""
    # A year or a month is judged by a day within it, since its first day may be a placeholder when it is not.
    day = first_day(period) if is_day(period) else first_day(period).replace(day=15)
    return "" if is_placeholder(day) else period


def real_publication_dates(issued: str, online: str, registered: str) -> tuple[str, str]:
    """Returns a work's dates of issue and of going online, with an empty text for each that is no real date."""
    issued = real_period(issued)
    online = real_period(online)
    if _is_year_zero(issued, online, registered):
        return "", online
    if _is_year_zero(online, issued, registered):
        return issued, ""
    return issued, online


def _is_year_zero(period: str, other_date: str, registered: str) -> bool:
    """Returns whether the period is a bare 1970 or 1900, while the work's other dates are decades later."""
    if period not in _YEAR_ZEROS or not other_date:
        return False
    earliest_other = min(other_date, registered or other_date)
    return first_day(earliest_other).year - first_day(period).year >= _DECADES


def with_real_dates(work: Work) -> Work:
    """Returns the work without its placeholders, which the works that earlier releases stored may still have."""
    created = real_period(work.created)
    issued, online = real_publication_dates(work.issued, work.online, created)
    received = real_period(work.received)
    accepted = real_period(work.accepted) if received else ""
    real = {"issued": issued, "online": online, "created": created, "received": received, "accepted": accepted}
    changes: dict[str, Any] = {name: period for name, period in real.items() if period != getattr(work, name)}
    return replace(work, **changes) if changes else work
