"""A user's sheet of titles, and the same sheet with the answers added."""

from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any

import pyarrow as pa

from elsewhere.exports.authors import AuthorColumns
from elsewhere.exports.layout import Layout, read_layout, recognised
from elsewhere.exports.reader import NO_TITLES
from elsewhere.exports.rows import abstract_in
from elsewhere.exports.vocabulary import load_vocabulary
from elsewhere.lookup.titles import ANSWER, reference
from elsewhere.records import Manuscript
from elsewhere.settings import Settings
from elsewhere.sheets.reader import cell_text, cell_value, read_sheets, row_place
from elsewhere.store.schemas.tracking import OUTCOMES
from elsewhere.text.dates import year_in
from elsewhere.text.dois import clean_doi


@dataclass
class TitleSheet:
    header: list[str]
    notes: list[str]
    rows: list[list[Any]] = field(default_factory=list)
    asks: list[Manuscript | str | None] = field(default_factory=list)  # of each row: a reference, or its own DOI
    complaints: list[str] = field(default_factory=list)

    @property
    def references(self) -> list[Manuscript]:
        return [ask for ask in self.asks if isinstance(ask, Manuscript)]


def _was_answered(header: list[str]) -> bool:
    return set(ANSWER) <= set(header)


def _own_doi(header: list[str], layout: Layout, row: list[Any]) -> str:
    """In a sheet that we wrote, the DOI of a doubtful row is only a candidate."""
    is_candidate = _was_answered(header) and row[header.index("status")] == "review"
    cells = [cell_text(row[at]) for at in layout.columns.get("doi", ()) if not (is_candidate and header[at] == "doi")]
    return next(filter(clean_doi, cells), "")


def read_titles(name: str, data: bytes, settings: Settings) -> TitleSheet:
    vocabulary = load_vocabulary(settings.vocabulary)
    sheets, notes = read_sheets(name, data, lambda row: recognised(row, vocabulary), NO_TITLES, settings.encoding)
    titles, layout = TitleSheet(sheets[0].header, notes), read_layout(sheets[0].header, vocabulary)
    for sheet in sheets:
        if sheet.header != titles.header:
            titles.complaints.append(f'{name}: the sheet "{sheet.name}" has other columns. Look it up as its own file.')
            continue
        rows = list(map(sheet.padded, sheet.rows))
        people = AuthorColumns(layout, rows)
        for (number, raw), row in zip(sheet.numbered(), rows, strict=True):
            year = next(filter(None, map(year_in, layout.cells(row, "year"))), None)
            title, journal = (cell_value(layout.text(row, part)) for part in ("title", "journal"))
            fault = sheet.fault(raw)
            ask = _own_doi(sheet.header, layout, row) or reference(
                title, people.authors(row), year, journal, abstract=abstract_in(layout, row, title)
            )
            if fault or (not ask and any(map(cell_text, row))):
                titles.complaints.append(
                    f"{row_place(name, sheet.name, number)}: {fault or 'It has no title. Add one.'}"
                )
            titles.rows.append(row)
            titles.asks.append(None if fault else ask)
    return titles


def _column(cells: tuple[Any, ...]) -> pa.Array:
    """A workbook's numbers and dates stay what they were, where a column has one kind of cell."""
    values = [None if c == "" else int(c) if isinstance(c, float) and c.is_integer() else c for c in cells]
    if len({float if type(value) is int else type(value) for value in values if value is not None}) == 1:
        try:
            return pa.array(values)
        except (pa.ArrowException, OverflowError):
            pass
    return pa.array([v if v is None or isinstance(v, str) else cell_text(v) for v in values], pa.string())


def answered(titles: TitleSheet, found: dict[str, dict[str, Any]]) -> pa.Table:
    header, again = titles.header, _was_answered(titles.header)
    replies = []
    for row, ask in zip(titles.rows, titles.asks, strict=True):
        had = {name: cell_text(row[header.index(name)]) or None for name in ANSWER if name in header}
        if isinstance(ask, Manuscript):
            reply = dict(found[ask.key])
            reply["doi"] = reply["doi"] or (None if again else had.get("doi"))
        elif ask:
            reply = {"doi": ask if ask == had.get("doi") else clean_doi(ask), "status": "published"}
            if again and had["status"] == "published" and reply["doi"] == had["doi"]:
                reply |= {"match_title": had["match_title"], "probability": _probability(had["probability"])}
        else:
            reply = {"doi": had.get("doi")}
        replies.append(reply)
    added = OUTCOMES.conformed(OUTCOMES.build(replies), ANSWER)
    names, columns = [], []
    for heading, *cells in zip_longest(header, *titles.rows, fillvalue=""):
        is_ours = heading in ANSWER and heading not in names and (again or heading == "doi")
        names.append(f"original_{heading}" if heading in ANSWER and not is_ours else heading)
        columns.append(added[heading] if is_ours else _column(tuple(cells)))
    missing = [name for name in ANSWER if name not in names]
    return pa.Table.from_arrays([*columns, *(added[name] for name in missing)], [*names, *missing])


def _probability(text: str | None) -> float | None:
    try:
        return float((text or "").replace(",", "."))
    except ValueError:
        return None
