"""Finds the header of a table, which may lie below a report's title and other lines."""

import re
from collections.abc import Callable
from typing import NamedTuple

SEARCHED_ROWS = 50  # from the top
_VALUE = re.compile(r"[-+€$£ ]*\d[\d\s.,:/'T€$£+-]*|\S*10\.\d{4,9}/\S+|https?://\S+")  # an amount, date, DOI or link

Recognise = Callable[[list[str]], int]  # scores a row as a header; 0 if it cannot be one


class Header(NamedTuple):
    score: int  # 0 if there is none
    at: int  # its index among the rows


def best_header(rows: list[list[str]], recognise: Recognise, may_be_data: bool) -> Header:
    """Returns the first of the rows with the highest score. Rows that look like data count only if `may_be_data`."""
    best = Header(score=0, at=0)
    for at, row in enumerate(rows):
        score = recognise(row)
        if score > best.score and (may_be_data or not _is_data(row, rows[:at])):
            best = Header(score, at)
    return best


def count_filled(row: list[str]) -> int:
    return sum(1 for cell in row if cell)


def _has_values(row: list[str]) -> bool:
    return any(_VALUE.fullmatch(cell[:200]) for cell in row)


def _is_data(row: list[str], above: list[list[str]]) -> bool:
    """Tells whether a row holds values and lies below a row of words that is about as full.

    That row of words is the real header even if its headings are unknown, and even if a cell here says "Title".
    """
    if not _has_values(row):
        return False
    about_as_full = max(0.8 * count_filled(row), 2)
    return any(count_filled(other) >= about_as_full and not _has_values(other) for other in above)
