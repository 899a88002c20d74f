"""Finds the columns that were recognised and are filled, but from which nothing could be read.

A column of e-mail addresses headed "Authors" makes no row bad, so without these complaints nobody would notice.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from elsewhere.exports.data_rows import NumberedRows
from elsewhere.exports.decision_words import UNKNOWN, Meaning
from elsewhere.exports.layout import Layout
from elsewhere.exports.rows import identifier_in
from elsewhere.exports.vocabulary import Vocabulary
from elsewhere.sheets.advice import Advice, Remedy
from elsewhere.sheets.reader import Sheet, cell_text, cell_value, row_place
from elsewhere.text.dates import read_date, read_real_date
from elsewhere.text.plain import counted


class _Content(NamedTuple):
    """What a column should give, and what to do if it does not."""

    noun: str
    remedy: str | Remedy


_NAMES = _Content("names", 'Write them like "Family, Given; Family, Given".')
_DATES = _Content("dates", "Write them like 2021-03-31.")
_IDS = _Content("ids", "Export the manuscripts' numbers.")
_DECISIONS = _Content("decisions", Remedy.EXPLAIN_COLUMN)


def unread_names(file: str, sheet: Sheet, columns: list[int], rows_without_authors: NumberedRows) -> list[str]:
    """Returns a complaint for each column of names that is filled in a row which gave no author."""
    complaints = [_complaint(file, sheet, at, rows_without_authors, _NAMES) for at in columns]
    return [complaint for complaint in complaints if complaint]


def unread_columns(file: str, sheet: Sheet, layout: Layout, rows: NumberedRows, vocabulary: Vocabulary) -> list[str]:
    """Returns a complaint for each filled column of ids, decisions or dates in which no cell at all can be read."""

    def gives_decision(cell: Any) -> bool:
        return vocabulary.meaning(cell_text(cell)) != Meaning(UNKNOWN)

    checks: list[tuple[str, _Content, Callable[[Any], bool]]] = [
        ("manuscript_id", _IDS, _gives_id),
        ("decision", _DECISIONS, gives_decision),
        ("submitted", _DATES, _gives_date),
        ("decided", _DATES, _gives_date),
        ("status_date", _DATES, _gives_date),
    ]
    complaints = []
    for field, content, can_be_read in checks:
        for at in layout.columns.get(field, ()):
            if not any(can_be_read(row[at]) for _, row in rows):
                complaints.append(_complaint(file, sheet, at, rows, content))
    return [complaint for complaint in complaints if complaint]


def _gives_id(cell: Any) -> bool:
    return bool(identifier_in(cell_text(cell)))


def _gives_date(cell: Any) -> bool:
    """Tells whether a cell holds a date, or a placeholder for one, which needs no mending either."""
    readings = read_date(cell)
    if readings is None:
        return False
    return bool(readings.dmy or readings.mdy) or read_real_date(cell) is None


def _complaint(file: str, sheet: Sheet, at: int, rows: NumberedRows, content: _Content) -> str:
    """Returns the complaint about the column `at`, or an empty string if it is blank in all of `rows`.

    No cell is quoted, because it may hold a name or an address.
    """
    filled = [number for number, row in rows if cell_value(row[at]) not in ("", "[]")]
    if not filled:
        return ""
    place = row_place(file, sheet.name, filled[0])
    how_many = counted(len(filled), "row")
    finding = f'{place}: the column "{sheet.header[at]}" is filled but gives no {content.noun} ({how_many}).'
    if isinstance(content.remedy, Remedy):
        return Advice.of(finding, content.remedy)
    return f"{finding} {content.remedy}"
