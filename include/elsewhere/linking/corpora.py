"""Users' corpora, and their lists of pairs."""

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
_SHARE = 5000


def source_of(name: str) -> str:
    return PurePath(name).stem


def _places(header: list[str], names: Sequence[str]) -> dict[str, int]:
    found = list(map(squeezed, header))
    return {name: found.index(squeezed(name)) for name in names if squeezed(name) in found}


def _sound_rows(
    name: str, sheet: Sheet, needed: dict[str, int], complaints: list[str]
) -> Iterator[tuple[str, list[Any]]]:
    for number, raw in sheet.numbered():
        row, place = sheet.padded(raw), row_place(name, sheet.name, number)
        lacking = [column for column, at in needed.items() if not cell_text(row[at])]
        if fault := sheet.fault(raw):
            complaints.append(f"{place}: {fault}")
        elif not lacking:
            yield place, row
        elif any(map(cell_text, row)):
            complaints.append(f"{place}: It has no {lacking[0]}. Add one.")


def _prepare(source: str, places: dict[str, int], style: NameStyle, rows: list[list[Any]]) -> pa.Table:
    records = []
    for row in rows:
        fields = {name: cell_value(row[at]) for name, at in places.items()} | {"id": cell_text(row[places["id"]])}
        records.append(prepared(source, fields, tuple(style.read(fields.get("authors", "")))))
    return PREPARED.build(records)


def read_corpus(name: str, data: bytes, settings: Settings, said: list[str], cores: int = 1) -> pa.Table:
    """Adds to `said` what became of each row that is not in the result."""

    def recognise(header: list[str]) -> int:
        return len(_places(header, _COMPARED)) if _places(header, ["id"]) else 0

    complaint = f"needs a column id, and one or more of: {', '.join(_COMPARED)}. Head its columns so."
    parts, seen, left_out = [PREPARED.empty()], set(), 0
    for sheet in read_sheets(name, data, recognise, complaint, settings.encoding)[0]:
        places, rows = _places(sheet.header, ["id", "type", *_COMPARED]), []
        for place, row in _sound_rows(name, sheet, {"id": places["id"]}, said):
            if "type" in places and squeezed(cell_text(row[places["type"]])) in _NOT_ARTICLES:
                left_out += 1
                continue
            if (identifier := cell_text(row[places["id"]])) in seen:
                said.append(f"{place}: An earlier row has the same id, and only one of them is used. Correct one id.")
            seen.add(identifier)
            rows.append(row)
        style = infer_style(cell_text(row[places["authors"]]) for row in rows if "authors" in places)
        shares = [rows[start : start + _SHARE] for start in range(0, len(rows), _SHARE)]
        parts += on_cores(partial(_prepare, source_of(name), places, style), shares, cores)
    if left_out:
        said.append(f"{name}: data sets, peer reviews and grants are left out ({left_out:,}).")
    return pa.concat_tables(parts)


def read_pairs(name: str, data: bytes, settings: Settings) -> pa.Table:
    """A bad row refuses the whole list: a "never link" that went unheard would merge what must not be."""
    columns, complaints = LINKS.schema.names, list[str]()
    complaint = f"needs the columns {', '.join(columns)}. Head its columns so."
    sheets, _ = read_sheets(name, data, lambda row: len(_places(row, columns)) // 4, complaint, settings.encoding)
    pairs = [
        {column: cell_text(row[at]) for column, at in places.items()}
        for sheet in sheets
        for places in [_places(sheet.header, columns)]
        for _, row in _sound_rows(name, sheet, places, complaints)
    ]
    if complaints:
        raise InputError(complaints[0])
    return LINKS.build(pairs)
