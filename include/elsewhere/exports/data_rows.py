"""Tells an export's rows of data from its blank lines, repeated headers, totals and notes."""

import re
from collections.abc import Iterator
from typing import Any

from elsewhere.exports.layout import Layout
from elsewhere.exports.result import Problem, Reading
from elsewhere.sheets.reader import Sheet, cell_text
from elsewhere.text.headings import squeezed

NumberedRows = list[tuple[int, list[Any]]]  # each row with the number that a spreadsheet program shows beside it

# "Total", "Grand total: 140", "Count 58 manuscripts"
_TOTAL = re.compile(r"(?:grand )?(?:totals?|sum|count)\b[\W\d]*(?:(?:rows|records|manuscripts)[\W\d]*)?$", re.I)
_LONGER_THAN_A_HEADING = 60  # characters


def data_rows(sheet: Sheet, layout: Layout, reading: Reading) -> Iterator[tuple[int, list[Any]]]:
    """Yields each row of data with its number, padded to the header's width.

    All rows are counted in `reading`, and each one that is left out gets a problem there.
    """

    def leave_out(number: int, kind: str, message: str) -> None:
        reading.problems.append(Problem(sheet.name, number, "", kind, message))

    reading.rows += len(sheet.above) + len(sheet.rows)
    for number in sheet.above:
        leave_out(number, "not_data", "It stands above the header.")

    title_at = layout.columns["title"][0]
    footer_start = _footer_start(sheet, layout)
    for at, (number, row) in enumerate(sheet.numbered()):
        if fault := sheet.fault(row):
            leave_out(number, "bad_row", fault)
            continue
        row = sheet.padded(row)
        title = cell_text(row[title_at])
        is_footer = at >= footer_start and not _continues_authors(layout, row)
        if not title and not any(map(cell_text, row)):
            leave_out(number, "not_data", _describe_blank(sheet, at))
        elif len(title) < _LONGER_THAN_A_HEADING and squeezed(title) == squeezed(sheet.header[title_at]):
            leave_out(number, "not_data", "It repeats the header.")
        elif is_footer or _TOTAL.match(cell_text(row[0])):
            leave_out(number, "not_data", "It is a total, or a note below the table.")
        else:
            yield number, row


def _footer_start(sheet: Sheet, layout: Layout) -> int:
    """Returns the index of the first row below the table, or the number of rows if the table runs to the end.

    Systems end a report with lines such as "Printed on 3 May", which fill one cell each. A manuscript with only a
    title also fills one cell. The rows after the last full one (two cells or more) are therefore a footer only where
    the sheet shows that they are no manuscripts.
    """
    filled_cells = [sum([cell not in ("", " ", None) for cell in row]) for row in sheet.rows]
    full_rows = [at for at, count in enumerate(filled_cells) if count > 1]
    if not full_rows:
        return len(sheet.rows)
    after_last_full = full_rows[-1] + 1

    # A manuscript would have an id and a title, which are two cells.
    has_id_column = "manuscript_id" in layout.columns
    # Without ids it takes two signs: that lone cells are unusual here, and that a blank line comes among them.
    is_mostly_full = len(full_rows) > len(sheet.rows) / 2
    has_blank_below = 0 in filled_cells[after_last_full:]
    if has_id_column or (is_mostly_full and has_blank_below):
        return after_last_full
    return len(sheet.rows)


def _continues_authors(layout: Layout, row: list[Any]) -> bool:
    """Tells whether a row with one cell names a further author of the manuscript above it.

    The first column does not count, because notes are written there whatever its heading.
    """
    author_columns = layout.columns.get("authors", []) + layout.columns.get("family", [])
    return any(row[at] for at in author_columns if at > 0)


def _describe_blank(sheet: Sheet, at: int) -> str:
    """Returns the message for a blank row. A sheet keeps only the first of a long run, so the run's end is named."""
    is_last = at + 1 == len(sheet.numbers)
    if not is_last and sheet.numbers[at + 1] > sheet.numbers[at] + 1:
        return f"It is blank, and so are those up to row {sheet.numbers[at + 1] - 1}."
    return "It is blank."
