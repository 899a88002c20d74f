"""Finds the tables in a user's file, whatever kind of file it is.

The kind is told from the content and never from the name, because systems save web pages and XML as `.xls`. Each kind
has a module that turns it into grids of cells. This one then finds each grid's header, with the help of the caller,
who alone knows what the headings should be.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

from elsewhere.errors import InputError
from elsewhere.sheets import delimited, limits
from elsewhere.sheets.encodings import decode
from elsewhere.sheets.grids import Grid, grid_of_rows
from elsewhere.sheets.header_row import SEARCHED_ROWS, Recognise, best_header
from elsewhere.sheets.html_tables import is_markup, read_html
from elsewhere.sheets.json_rows import Unreadable, is_json, read_json
from elsewhere.sheets.workbooks import is_workbook, read_workbook
from elsewhere.sheets.xml_sheets import is_excel_2003, read_excel_2003

# Kinds of file that cannot be read, by their first bytes.
_OTHER_KINDS = {b"%PDF": "a PDF", b"\x1f\x8b": "a gzip archive", b"PAR1": "Parquet", b"\x89PNG": "a picture"}
_PLACEHOLDERS = {"na", "n/a", "#n/a", "nan", "null", "none", "unknown", "-", "--", "–", "?", "??"}
_LONGEST_PLACEHOLDER = max(map(len, _PLACEHOLDERS))
_GOOD_HEADER = 3  # the score at which a sheet is read even though another sheet scores higher


class NoHeader(InputError):
    """No row of a file has the headings that its reader needs."""


@dataclass(frozen=True)
class Sheet:
    """One table of a file: its header and the rows below it."""

    name: str  # empty for a text file
    header: list[str]
    rows: list[list[Any]]  # of a long run of blank rows, only the first is here
    numbers: list[int]  # what a spreadsheet program shows beside each of the rows
    header_row: int  # the number of the header
    above: list[int]  # the numbers of the rows above the header

    @cached_property
    def _headed_width(self) -> int:
        """The number of columns up to the last heading. Some writers end every line with a spare separator."""
        return max((at for at, heading in enumerate(self.header, 1) if heading), default=0)

    def numbered(self) -> Iterator[tuple[int, list[Any]]]:
        return zip(self.numbers, self.rows, strict=True)

    def padded(self, row: list[Any]) -> list[Any]:
        """Returns a row with empty cells added, if it needs any to be as wide as the header."""
        missing = len(self.header) - len(row)
        return row + [""] * missing if missing > 0 else row

    def fault(self, row: list[Any]) -> str:
        """Returns why a row's cells may not lie under their headings, or an empty string if they do."""
        if isinstance(row, Unreadable):
            return "It is not a JSON object. Correct or remove it."
        if len(row) > len(self.header) and any(cell_text(cell) for cell in row[self._headed_width :]):
            return "It has more cells than the header. Put quotes around text that holds the separator."
        return ""


def row_place(file: str, sheet: str, row: int) -> str:
    """Returns the words by which a message points to a row."""
    return f'{file}, sheet "{sheet}", row {row}' if sheet else f"{file}, row {row}"


def cell_text(cell: object) -> str:
    """Returns a cell as a person would type it: 7.0 gives "7", and a date at midnight has no time."""
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, datetime):
        return cell.isoformat(" ").removesuffix(" 00:00:00")
    return "" if cell is None else str(cell)


def cell_value(cell: object) -> str:
    """Returns a cell's text, or an empty string if that is a placeholder such as "N/A"."""
    text = cell_text(cell)
    is_placeholder = len(text) <= _LONGEST_PLACEHOLDER and text.lower() in _PLACEHOLDERS
    return "" if is_placeholder else text


def read_file(path: Path) -> bytes:
    """Returns the content of a user's file. Raises InputError if it is too large or cannot be read."""
    try:
        limits.check_bytes(path.name, path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from None


def read_sheets(
    name: str, data: bytes, recognise: Recognise, complaint: str, encoding: str = "", headless: bool = False
) -> tuple[list[Sheet], list[str]]:
    """Returns the sheets of a file that have a known header, and notes for the user on how it was read.

    `recognise` counts the headings that it knows in a row, and gives 0 if an indispensable one is missing.
    If no row will do, NoHeader is raised, with the name of the file followed by `complaint`.
    With `headless`, a row of data may be taken for the header even below a row of headings that are not known.
    """
    grids, notes = _read_grids(name, data, recognise, encoding)
    if not any(any(row) for grid in grids.values() for row in grid.rows):
        raise InputError(f"{name} is empty. Export it again.")

    headers = {title: best_header(_top_rows(grid), recognise, may_be_data=headless) for title, grid in grids.items()}
    best_score = max(header.score for header in headers.values())
    if not best_score:
        raise NoHeader(f"{name} {complaint}")

    sheets = []
    for title, grid in grids.items():
        if headers[title].score >= min(best_score, _GOOD_HEADER):
            sheets.append(_sheet(title, grid, headers[title].at))
        elif grid.rows:
            notes.append(f'The sheet "{title}" has no table that we know, and was left out.')
    return sheets, notes


def _read_grids(name: str, data: bytes, recognise: Recognise, encoding: str) -> tuple[dict[str, Grid], list[str]]:
    """Returns a file's grids by their titles, and the note on its encoding if there is one."""
    limits.check_bytes(name, len(data))
    for start, kind in _OTHER_KINDS.items():
        if data.startswith(start):
            raise InputError(f"{name} is {kind}. Give the table as .xlsx, .xls, .ods, CSV or JSON.")
    if is_workbook(data):
        grids = read_workbook(name, data)
        limits.check_rows(name, sum(len(grid.rows) for grid in grids.values()))
        return grids, []
    text, note = decode(name, data, encoding)
    notes = [note] if note else []
    return _read_text(name, text, recognise), notes


def _read_text(name: str, text: str, recognise: Recognise) -> dict[str, Grid]:
    if is_json(text):
        rows = read_json(name, text)
        numbers = list(range(len(rows)))  # the header is not in the file, so the first record is row 1
        return {"": Grid(rows, numbers)}
    if is_excel_2003(text):
        return read_excel_2003(name, text)
    if is_markup(text):
        return read_html(name, text)
    return {"": _read_separated(name, text, recognise)}


def _read_separated(name: str, text: str, recognise: Recognise) -> Grid:
    """Reads CSV and its like, with whichever separator gives the best-known header, and then the widest."""
    limits.check_rows(name, max(text.count("\n"), text.count("\r")))
    lines = delimited.split_lines(text)

    def score_and_width(separator: str) -> tuple[int, int]:
        first_rows = islice(delimited.read_rows(lines, separator), SEARCHED_ROWS)
        top_rows = _top_rows(grid_of_rows(first_rows))
        header = best_header(top_rows, recognise, may_be_data=True)
        width = len(top_rows[header.at]) if top_rows else 0
        return header.score, width

    # Having no separator wins a tie, because in a file of one column a comma belongs to the title.
    separator = max([delimited.NO_SEPARATOR, *delimited.SEPARATORS], key=score_and_width)
    return grid_of_rows(delimited.read_rows(lines, separator))


def _top_rows(grid: Grid) -> list[list[str]]:
    return [[cell_text(cell) for cell in row] for row in grid.rows[:SEARCHED_ROWS]]


def _sheet(title: str, grid: Grid, header_at: int) -> Sheet:
    return Sheet(
        name=title,
        header=[cell_text(cell) for cell in grid.rows[header_at]],
        rows=grid.rows[header_at + 1 :],
        numbers=grid.numbers[header_at + 1 :],
        header_row=grid.numbers[header_at],
        above=grid.numbers[:header_at],
    )
