"""Writes a table as a .csv, .xlsx, .json or .parquet file."""

import csv
import io
import re
import uuid
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import IO, Any

import pyarrow as pa
import pyarrow.parquet as pq

from elsewhere.errors import InputError
from elsewhere.reports.files.workbook import Workbook
from elsewhere.text.json_text import to_json

_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")
_NUMBER = re.compile(r"[-+]?\d+(?:[.,]\d+)*|-")

Writer = Callable[[pa.Table, IO[bytes]], None]


def cells(table: pa.Table) -> Iterator[Sequence[Any]]:
    """Yields each row as a tuple. A dictionary would not do: a user's sheet may have two columns of one name."""
    for batch in table.to_batches(5000):
        yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)


def _without_formulas(row: Iterable[Any]) -> list[Any]:
    """Puts an apostrophe before any text that starts like a formula, which a spreadsheet would otherwise run."""
    return [
        f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else cell
        for cell in row
    ]


def write_csv(table: pa.Table, file: IO[bytes]) -> None:
    text = io.TextIOWrapper(file, encoding="utf-8-sig", newline="")  # without a byte order mark, Excel garbles accents
    writer = csv.writer(text)
    writer.writerow(_without_formulas(table.column_names))
    writer.writerows(map(_without_formulas, cells(table)))
    text.detach()  # leaves the caller's file open


def write_json(table: pa.Table, file: IO[bytes]) -> None:
    """Writes a JSON list with one row on each line."""
    file.write(b"[")
    separator = b"\n"
    for row in cells(table):
        record = dict(zip(table.column_names, row, strict=True))
        file.write(separator + to_json(record))
        separator = b",\n"
    file.write(b"\n]\n")


def write_xlsx(table: pa.Table, file: IO[bytes]) -> None:
    with Workbook(file) as book:
        book.add_table("Rows", table.column_names, cells(table))


WRITERS: dict[str, Writer] = {".csv": write_csv, ".xlsx": write_xlsx, ".json": write_json, ".parquet": pq.write_table}


def check_destination(path: Path, inputs: Iterable[Path] = (), endings: Iterable[str] = tuple(WRITERS)) -> None:
    """Raises InputError if the output cannot go to `path`. Call it first, so that hours of work are not lost."""
    if path.suffix.lower() not in endings or path.is_dir():
        raise InputError(f"Cannot write {path}: name a file that ends in {', '.join(endings)}.")
    if not path.absolute().parent.is_dir():
        raise InputError(f"Cannot write {path}: the folder {path.parent} does not exist. Create it first.")
    if path.exists() and any(other.exists() and path.samefile(other) for other in inputs):
        raise InputError(f"{path} is also an input, and would be overwritten. Choose another name for --out.")


def replace_file(path: Path, write: Callable[[IO[bytes]], object]) -> None:
    """Writes a file through a draft beside it, so that a failure leaves the old file as it was."""
    draft = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("wb") as file:
            write(file)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_table(table: pa.Table, path: Path, writers: dict[str, Writer] = WRITERS) -> None:
    """Writes a table in the format that the ending of `path` names."""
    write = writers[path.suffix.lower()]
    replace_file(path, lambda file: write(table, file))
