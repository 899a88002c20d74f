"""Reads the files that users give to be linked: corpora of records, and lists of pairs to link or keep apart."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import PurePath
from typing import Any

import pyarrow as pa

from elsewhere.errors import InputError
from elsewhere.exports.name_column import NameStyle, infer_style
from elsewhere.linking.normal_forms import prepared
from elsewhere.runs.cores import on_cores
from elsewhere.settings import Settings
from elsewhere.sheets.reader import Sheet, cell_text, cell_value, read_sheets, row_place
from elsewhere.store.schemas.linking import LINKS, PREPARED
from elsewhere.text.headings import squeezed

_COMPARED = ("title", "abstract", "doi", "year", "authors", "references")
_NOT_ARTICLES = {"dataset", "datasets", "database", "peerreview", "peerreviews", "grant", "grants"}
_BATCH = 5000  # rows that one core prepares at a time


def source_of(name: str) -> str:
    """Returns the name by which a corpus's records are known: that of its file, without the ending."""
    return PurePath(name).stem


def _find_columns(header: list[str], names: Sequence[str]) -> dict[str, int]:
    """Returns the place of each of these columns that the header has, whatever its case and punctuation."""
    headings = list(map(squeezed, header))
    return {name: headings.index(squeezed(name)) for name in names if squeezed(name) in headings}


def _sound_rows(
    name: str, sheet: Sheet, needed: dict[str, int], complaints: list[str]
) -> Iterator[tuple[str, list[Any]]]:
    """Yields each row that fills the needed columns, after its place in words. Adds a complaint for a bad one."""
    for number, unpadded in sheet.numbered():
        row = sheet.padded(unpadded)
        place = row_place(name, sheet.name, number)
        lacking = [column for column, at in needed.items() if not cell_text(row[at])]
        if fault := sheet.fault(unpadded):
            complaints.append(f"{place}: {fault}")
        elif not lacking:
            yield place, row
        elif any(map(cell_text, row)):
            complaints.append(f"{place}: It has no {lacking[0]}. Add one.")


def _prepare(source: str, columns: dict[str, int], style: NameStyle, rows: list[list[Any]]) -> pa.Table:
    records = []
    for row in rows:
        fields = {name: cell_value(row[at]) for name, at in columns.items()}
        fields["id"] = cell_text(row[columns["id"]])  # even one that looks like a placeholder
        authors = tuple(style.read(fields.get("authors", "")))
        records.append(prepared(source, fields, authors))
    return PREPARED.build(records)


def read_corpus(name: str, data: bytes, settings: Settings, said: list[str], cores: int = 1) -> pa.Table:
    """Reads a corpus as a table of `PREPARED`. Adds to `said` what became of each row that will not be used."""

    def merit_as_header(row: list[str]) -> int:
        return len(_find_columns(row, _COMPARED)) if _find_columns(row, ["id"]) else 0

    complaint = f"needs a column id, and one or more of: {', '.join(_COMPARED)}. Head its columns so."
    sheets, _ = read_sheets(name, data, merit_as_header, complaint, settings.encoding)
    tables = [PREPARED.empty()]
    seen_ids = set()
    left_out = 0
    for sheet in sheets:
        columns = _find_columns(sheet.header, ["id", "type", *_COMPARED])
        rows = []
        for place, row in _sound_rows(name, sheet, {"id": columns["id"]}, said):
            if "type" in columns and squeezed(cell_text(row[columns["type"]])) in _NOT_ARTICLES:
                left_out += 1
                continue
            identifier = cell_text(row[columns["id"]])
            if identifier in seen_ids:
                said.append(f"{place}: An earlier row has the same id, and only one of them is used. Correct one id.")
            seen_ids.add(identifier)
            rows.append(row)
        style = infer_style(cell_text(row[columns["authors"]]) for row in rows if "authors" in columns)
        batches = [rows[start : start + _BATCH] for start in range(0, len(rows), _BATCH)]
        tables += on_cores(partial(_prepare, source_of(name), columns, style), batches, cores)
    if left_out:
        said.append(f"{name}: data sets, peer reviews and grants are left out ({left_out:,}).")
    return pa.concat_tables(tables)


def read_pairs(name: str, data: bytes, settings: Settings) -> pa.Table:
    """Reads a list of pairs of records as a table of `LINKS`.

    One bad row refuses the whole list: a "never link" that went unheard would merge what must stay apart.
    """
    needed = LINKS.schema.names

    def is_header(row: list[str]) -> bool:
        return len(_find_columns(row, needed)) == len(needed)

    complaint = f"needs the columns {', '.join(needed)}. Head its columns so."
    sheets, _ = read_sheets(name, data, is_header, complaint, settings.encoding)
    pairs = []
    complaints: list[str] = []
    for sheet in sheets:
        columns = _find_columns(sheet.header, needed)
        for _, row in _sound_rows(name, sheet, columns, complaints):
            pairs.append({column: cell_text(row[at]) for column, at in columns.items()})
    if complaints:
        raise InputError(complaints[0])
    return LINKS.build(pairs)
