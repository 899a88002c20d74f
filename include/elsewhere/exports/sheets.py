"""The tables in a user's file, whatever kind of file it is."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import Any

from elsewhere.errors import InputError
from elsewhere.exports import delimited, limits
from elsewhere.exports.encodings import decode
from elsewhere.exports.json_rows import Unreadable, is_json, read_json
from elsewhere.exports.workbooks import is_workbook, read_workbook

_HEADER_DEPTH = 50
_OTHER_KINDS = {b"%PDF": "a PDF", b"\x1f\x8b": "a gzip archive", b"PAR1": "Parquet", b"\x89PNG": "a picture"}
_NOTHING = {"na", "n/a", "#n/a", "nan", "null", "none", "unknown", "-", "--", "–", "?", "??"}

Recognise = Callable[[list[str]], int]


@dataclass(frozen=True)
class Sheet:
    name: str  # empty for a text file
    header: list[str]
    rows: list[list[Any]]
    first_row: int  # the number that a spreadsheet program shows beside rows[0]

    def padded(self, row: list[Any]) -> list[Any]:
        return row if len(row) >= len(self.header) else row + [""] * (len(self.header) - len(row))

    def fault(self, row: list[Any]) -> str:
        """Why a row's cells cannot be trusted to lie under their headings."""
        if isinstance(row, Unreadable):
            return "It is not a JSON object. Correct or remove it."
        if len(row) > len(self.header) and any(cell_text(cell) for cell in row[len(self.header) :]):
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


def _best_header(rows: Sequence[list[Any]], recognise: Recognise) -> tuple[int, int]:
    """How many headings the likeliest header row has, and where it stands."""
    scores = [recognise([cell_text(cell) for cell in row]) for row in rows[:_HEADER_DEPTH]]
    return (max(scores), scores.index(max(scores))) if scores else (0, 0)


def _separated_rows(name: str, text: str, recognise: Recognise) -> list[list[Any]]:
    if re.match(r"\s*<(?:\?xml|!doctype|html|table)", text, re.I):
        raise InputError(f"{name} is a web page or XML, whatever its name says. Open it and save it as .xlsx or CSV.")
    limits.check_rows(name, max(text.count("\n"), text.count("\r")))
    lines = delimited.split_lines(text)

    def fit(separator: str) -> tuple[int, int]:
        head = list(islice(delimited.read_rows(lines, separator), _HEADER_DEPTH))
        score, at = _best_header(head, recognise)
        return score, len(head[at]) if head else 0

    # With a single column, a comma belongs to the title.
    return list(delimited.read_rows(lines, max(delimited.NO_SEPARATOR + delimited.SEPARATORS, key=fit)))


def read_sheets(
    name: str, data: bytes, recognise: Recognise, complaint: str, encoding: str = ""
) -> tuple[list[Sheet], list[str]]:
    """The sheets that hold data, and notes on how the file was read.

    `recognise` counts the headings that it knows in a row, and gives 0 if an indispensable one is missing.
    If no row will do, the error is the name of the file followed by `complaint`.
    """
    limits.check_bytes(name, len(data))
    for start, kind in _OTHER_KINDS.items():
        if data.startswith(start):
            raise InputError(f"{name} is {kind}. Give the table as .xlsx, .xls, .ods, CSV or JSON.")
    notes, header_row = [], 1
    if is_workbook(data):
        grids = read_workbook(name, data)
    else:
        text, note = decode(name, data, encoding)
        notes += [note] if note else []
        if is_json(text):
            grids, header_row = {"": read_json(name, text)}, 0
        else:
            grids = {"": _separated_rows(name, text, recognise)}
    if not any(any(row) for rows in grids.values() for row in rows):
        raise InputError(f"{name} is empty. Export it again.")
    headers = {title: _best_header(rows, recognise) for title, rows in grids.items()}
    best = max(score for score, _ in headers.values())
    if not best:
        raise InputError(f"{name} {complaint}")
    sheets = []
    for title, (score, at) in headers.items():
        if score >= min(best, 3):
            header = [cell_text(cell) for cell in grids[title][at]]
            sheets.append(Sheet(title, header, grids[title][at + 1 :], at + header_row + 1))
        elif grids[title]:
            notes.append(f'The sheet "{title}" has no table that we know, and was left out.')
    return sheets, notes
