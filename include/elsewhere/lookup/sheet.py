"""Reads a user's sheet of titles, and gives the same sheet back with the answers added.

A sheet that was answered before can be given again: its answers are then replaced, and not added a second time.
"""

from contextlib import suppress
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
from elsewhere.sheets.reader import Sheet, cell_text, cell_value, read_sheets, row_place
from elsewhere.store.schemas.tracking import OUTCOMES
from elsewhere.text.dates import year_in
from elsewhere.text.dois import clean_doi


@dataclass
class TitleSheet:
    """A sheet's rows as they came, and what each one asks."""

    header: list[str]
    notes: list[str]  # on how the file was read
    rows: list[list[Any]] = field(default_factory=list)
    # For each row: a reference to look up, the DOI that it already has, or None if it cannot be used.
    asks: list[Manuscript | str | None] = field(default_factory=list)
    complaints: list[str] = field(default_factory=list)

    @property
    def references(self) -> list[Manuscript]:
        return [ask for ask in self.asks if isinstance(ask, Manuscript)]


def _was_answered(header: list[str]) -> bool:
    """Returns whether this is a sheet that an earlier lookup wrote."""
    return set(ANSWER) <= set(header)


def read_titles(name: str, data: bytes, settings: Settings) -> TitleSheet:
    """Reads a file of titles. Of a workbook, it takes the sheets that have the same columns as the first."""
    vocabulary = load_vocabulary(settings.vocabulary)
    sheets, notes = read_sheets(name, data, lambda row: recognised(row, vocabulary), NO_TITLES, settings.encoding)
    titles = TitleSheet(sheets[0].header, notes)
    layout = read_layout(titles.header, vocabulary)
    for sheet in sheets:
        if sheet.header == titles.header:
            _add_rows(titles, name, sheet, layout)
        else:
            titles.complaints.append(f'{name}: the sheet "{sheet.name}" has other columns. Look it up as its own file.')
    return titles


def _add_rows(titles: TitleSheet, file_name: str, sheet: Sheet, layout: Layout) -> None:
    rows = list(map(sheet.padded, sheet.rows))
    author_columns = AuthorColumns(layout, rows)
    for (number, unpadded), row in zip(sheet.numbered(), rows, strict=True):
        ask = _own_doi(sheet.header, layout, row) or _reference_in(row, layout, author_columns)
        fault = sheet.fault(unpadded)
        if not fault and not ask and any(map(cell_text, row)):
            fault = "It has no title. Add one."
        if fault:
            titles.complaints.append(f"{row_place(file_name, sheet.name, number)}: {fault}")
        titles.rows.append(row)
        titles.asks.append(None if fault else ask)


def _own_doi(header: list[str], layout: Layout, row: list[Any]) -> str:
    """Returns the first cell in which the row already gives a DOI, or "" if it gives none."""
    is_doubtful_answer = _was_answered(header) and row[header.index("status")] == "review"
    for column in layout.columns.get("doi", ()):
        if is_doubtful_answer and header[column] == "doi":
            continue  # we wrote it there, and only as a candidate
        cell = cell_text(row[column])
        if clean_doi(cell):
            return cell
    return ""


def _reference_in(row: list[Any], layout: Layout, author_columns: AuthorColumns) -> Manuscript | None:
    title = cell_value(layout.text(row, "title"))
    journal = cell_value(layout.text(row, "journal"))
    years = map(year_in, layout.cells(row, "year"))
    year = next(filter(None, years), None)
    return reference(title, author_columns.authors(row), year, journal, abstract=abstract_in(layout, row, title))


def answered(titles: TitleSheet, found: dict[str, dict[str, Any]]) -> pa.Table:
    """Returns the sheet with the columns of `ANSWER` filled in. `found` holds each reference's answer, by its key.

    The answers take the place of the sheet's `doi` column, and of all our columns in a sheet that we wrote. Any other
    column that has one of our names is kept, with `original_` before its heading.
    """
    replies = [_reply(titles.header, row, ask, found) for row, ask in zip(titles.rows, titles.asks, strict=True)]
    answers = OUTCOMES.conformed(OUTCOMES.build(replies), ANSWER)
    replaceable = ANSWER if _was_answered(titles.header) else ["doi"]

    names: list[str] = []
    columns = []
    for heading, *cells in zip_longest(titles.header, *titles.rows, fillvalue=""):
        if heading in replaceable and heading not in names:
            names.append(heading)
            columns.append(answers[heading])
        else:
            names.append(f"original_{heading}" if heading in ANSWER else heading)
            columns.append(_column(cells))
    for name in ANSWER:
        if name not in names:
            names.append(name)
            columns.append(answers[name])
    return pa.Table.from_arrays(columns, names)


def _reply(
    header: list[str], row: list[Any], ask: Manuscript | str | None, found: dict[str, dict[str, Any]]
) -> dict[str, Any]:
    """Returns the answer to one row."""
    before = {name: cell_text(row[header.index(name)]) or None for name in ANSWER if name in header}
    if not ask:
        return {"doi": before.get("doi")}

    if isinstance(ask, Manuscript):
        reply = dict(found[ask.key])
        if not reply["doi"]:
            # What a user wrote in that column stays, but not a candidate of ours.
            reply["doi"] = None if _was_answered(header) else before.get("doi")
        return reply

    # The row has its own DOI. In the column `doi`, that stays as it was written.
    doi = ask if ask == before.get("doi") else clean_doi(ask)
    reply = {"doi": doi, "status": "published"}
    is_our_earlier_answer = _was_answered(header) and before["status"] == "published" and before["doi"] == doi
    if is_our_earlier_answer:
        reply["match_title"] = before["match_title"]
        reply["probability"] = _probability(before["probability"])
    return reply


def _probability(text: str | None) -> float | None:
    try:
        return float((text or "").replace(",", "."))
    except ValueError:
        return None


def _value(cell: Any) -> Any:
    """Returns None for an empty cell, and an integer for a whole number, which a workbook holds as a float."""
    if cell == "":
        return None
    if isinstance(cell, float) and cell.is_integer():
        return int(cell)
    return cell


def _column(cells: list[Any]) -> pa.Array:
    """Returns a user's column. Numbers and dates stay what they were if all cells are of one kind; else it is text."""
    values = list(map(_value, cells))
    kinds = {type(value) for value in values if value is not None}
    if len(kinds) == 1 or kinds == {int, float}:
        with suppress(pa.ArrowException, OverflowError):
            return pa.array(values)
    texts = [value if value is None or isinstance(value, str) else cell_text(value) for value in values]
    return pa.array(texts, pa.string())
