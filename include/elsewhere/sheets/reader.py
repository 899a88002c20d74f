"""The tables in a user's file, whatever kind of file it is."""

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
from elsewhere.sheets.header_row import DEPTH, Recognise, best_header
from elsewhere.sheets.html_tables import is_markup, read_html
from elsewhere.sheets.json_rows import Unreadable, is_json, read_json
from elsewhere.sheets.workbooks import is_workbook, read_workbook
from elsewhere.sheets.xml_sheets import is_excel_2003, read_excel_2003

_OTHER_KINDS = {b"%PDF": "a PDF", b"\x1f\x8b": "a gzip archive", b"PAR1": "Parquet", b"\x89PNG": "a picture"}
_NOTHING = {"na", "n/a", "#n/a", "nan", "null", "none", "unknown", "-", "--", "–", "?", "??"}


@dataclass(frozen=True)
class Sheet:
    name: str  # empty for a text file
    header: list[str]
    rows: list[list[Any]]  # a long run of blank rows stands as its first
    numbers: list[int]  # what a spreadsheet program shows beside each of the rows
    header_row: int
    above: list[int]  # the numbers of the rows above the header

    @cached_property
    def _headed(self) -> int:
        """How many columns reach to the last heading. Some writers end every line with a separator."""
        return max((at for at, heading in enumerate(self.header, 1) if heading), default=0)

    def numbered(self) -> Iterator[tuple[int, list[Any]]]:
        return zip(self.numbers, self.rows, strict=True)

    def padded(self, row: list[Any]) -> list[Any]:
        return row if len(row) >= len(self.header) else row + [""] * (len(self.header) - len(row))

    def fault(self, row: list[Any]) -> str:
        """Why a row's cells cannot be trusted to lie under their headings."""
        if isinstance(row, Unreadable):
            return "It is not a JSON object. Correct or remove it."
        if len(row) > len(self.header) and any(cell_text(cell) for cell in row[self._headed :]):
            return "It has more cells than the header. Put quotes around text that holds the separator."
        return ""


def row_place(file: str, sheet: str, row: int) -> str:
    return f'{file}, sheet "{sheet}", row {row}' if sheet else f"{file}, row {row}"


def cell_text(cell: object) -> str:
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, datetime):
        return cell.isoformat(" ").removesuffix(" 00:00:00")
    return "" if cell is None else str(cell)


def cell_value(cell: object) -> str:
    """Its text, unless that is a spreadsheet's or a person's way of saying that there is none."""
    text = cell_text(cell)
    return "" if len(text) < 8 and text.lower() in _NOTHING else text


def read_file(path: Path) -> bytes:
    try:
        limits.check_bytes(path.name, path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from None


def _head(grid: Grid) -> list[list[str]]:
    return [[cell_text(cell) for cell in row] for row in grid.rows[:DEPTH]]


def _read_separated(name: str, text: str, recognise: Recognise) -> Grid:
    limits.check_rows(name, max(text.count("\n"), text.count("\r")))
    lines = delimited.split_lines(text)

    def fit(separator: str) -> tuple[int, int]:
        head = _head(grid_of_rows(islice(delimited.read_rows(lines, separator), DEPTH)))
        score, at = best_header(head, recognise, may_be_data=True)
        return score, len(head[at]) if head else 0

    # With a single column, a comma belongs to the title.
    return grid_of_rows(delimited.read_rows(lines, max(delimited.NO_SEPARATOR + delimited.SEPARATORS, key=fit)))


def _read_text(name: str, text: str, recognise: Recognise) -> dict[str, Grid]:
    if is_json(text):
        rows = read_json(name, text)
        return {"": Grid(rows, list(range(len(rows))))}
    if is_excel_2003(text):
        return read_excel_2003(name, text)
    if is_markup(text):
        return read_html(name, text)
    return {"": _read_separated(name, text, recognise)}


def read_sheets(
    name: str, data: bytes, recognise: Recognise, complaint: str, encoding: str = "", headless: bool = False
) -> tuple[list[Sheet], list[str]]:
    """The sheets that hold data, and notes on how the file was read.

    `recognise` counts the headings that it knows in a row, and gives 0 if an indispensable one is missing.
    If no row will do, the error is the name of the file followed by `complaint`.
    With `headless`, a row of data may stand for the header even below a row of headings that are not known.
    """
    limits.check_bytes(name, len(data))
    for start, kind in _OTHER_KINDS.items():
        if data.startswith(start):
            raise InputError(f"{name} is {kind}. Give the table as .xlsx, .xls, .ods, CSV or JSON.")
    notes = []
    if is_workbook(data):
        grids = read_workbook(name, data)
        limits.check_rows(name, sum(len(grid.rows) for grid in grids.values()))
    else:
        text, note = decode(name, data, encoding)
        notes += [note] if note else []
        grids = _read_text(name, text, recognise)
    if not any(any(row) for grid in grids.values() for row in grid.rows):
        raise InputError(f"{name} is empty. Export it again.")
    headers = {title: best_header(_head(grid), recognise, headless) for title, grid in grids.items()}
    best = max(score for score, _ in headers.values())
    if not best:
        raise InputError(f"{name} {complaint}")
    sheets = []
    for title, (score, at) in headers.items():
        grid = grids[title]
        if score >= min(best, 3):
            header = [cell_text(cell) for cell in grid.rows[at]]
            above, header_row, below = grid.numbers[:at], grid.numbers[at], grid.numbers[at + 1 :]
            sheets.append(Sheet(title, header, grid.rows[at + 1 :], below, header_row, above))
        elif grid.rows:
            notes.append(f'The sheet "{title}" has no table that we know, and was left out.')
    return sheets, notes
