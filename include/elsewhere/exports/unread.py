"""Columns that are filled, and gave nothing."""

from collections.abc import Callable
from typing import Any

from elsewhere.exports.decision_words import UNKNOWN
from elsewhere.exports.layout import Layout
from elsewhere.exports.rows import identifier_in
from elsewhere.exports.vocabulary import Vocabulary
from elsewhere.sheets.reader import Sheet, cell_text, cell_value, row_place
from elsewhere.text.dates import read_date
from elsewhere.text.plain import counted

Rows = list[tuple[int, list[Any]]]

_REMEDIES = {
    "names": 'Write them like "Family, Given; Family, Given".',
    "dates": "Write them like 2021-03-31.",
    "ids": "Export the manuscripts' numbers.",
    "decisions": "Say what its words mean in a vocabulary file (--vocabulary).",
}


def _complaints(name: str, sheet: Sheet, at: int, rows: Rows, what: str) -> list[str]:
    """No cell is quoted, as it may hold a name or an address."""
    numbers = [number for number, row in rows if cell_value(row[at]) not in ("", "[]")]
    if not numbers:
        return []
    return [
        f'{row_place(name, sheet.name, numbers[0])}: the column "{sheet.header[at]}" is filled but gives no {what} '
        f"({counted(len(numbers), 'row')}). {_REMEDIES[what]}"
    ]


def unread_names(name: str, sheet: Sheet, columns: list[int], authorless: Rows) -> list[str]:
    return [line for at in columns for line in _complaints(name, sheet, at, authorless, "names")]


def unread_columns(name: str, sheet: Sheet, layout: Layout, rows: Rows, vocabulary: Vocabulary) -> list[str]:
    """Of ids, dates and decisions. A single cell that cannot be read is its row's own problem."""

    def tells_decision(cell: Any) -> bool:
        return vocabulary.meaning(cell_text(cell)) != (UNKNOWN, "")

    readers: dict[str, tuple[str, Callable[[Any], object]]] = {
        "manuscript_id": ("ids", lambda cell: identifier_in(cell_text(cell))),
        "decision": ("decisions", tells_decision),
        **dict.fromkeys(("submitted", "decided", "status_date"), ("dates", lambda cell: any(read_date(cell) or ()))),
    }
    lines = []
    for field, (what, read) in readers.items():
        for at in layout.columns.get(field, ()):
            if not any(read(row[at]) for _, row in rows):
                lines += _complaints(name, sheet, at, rows, what)
    return lines
