"""Which row of a table is its header."""

import re
from collections.abc import Callable

DEPTH = 50
_VALUE = re.compile(r"[-+€$£ ]*\d[\d\s.,:/'T€$£+-]*|\S*10\.\d{4,9}/\S+|https?://\S+")  # an amount, date, DOI or link

Recognise = Callable[[list[str]], int]


def _filled(row: list[str]) -> int:
    return sum(map(bool, row))


def _has_values(row: list[str]) -> bool:
    return any(_VALUE.fullmatch(cell[:200]) for cell in row)


def _is_data(row: list[str], above: list[list[str]]) -> bool:
    """It holds values, under a row of words that is as full: a header, whether or not its headings are known."""
    return _has_values(row) and any(
        _filled(other) >= max(0.8 * _filled(row), 2) and not _has_values(other) for other in above
    )


def best_header(rows: list[list[str]], recognise: Recognise, may_be_data: bool) -> tuple[int, int]:
    """How many headings the likeliest header row has, and where it stands."""
    best, place = 0, 0
    for at, row in enumerate(rows):
        score = recognise(row)
        if score > best and (may_be_data or not _is_data(row, rows[:at])):
            best, place = score, at
    return best, place
