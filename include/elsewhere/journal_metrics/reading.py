"""A table of journal figures: SCImago's, JCR's, CiteScore's, or any with an ISSN or a name and one figure."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from elsewhere.errors import InputError
from elsewhere.journal_metrics.headings import SJR, MetricColumn, Headings, metric_column, recognised, year_in
from elsewhere.journal_metrics.numbers import decimal_mark, read_metric
from elsewhere.sheets.reader import Sheet, cell_text, cell_value, read_sheets, row_place
from elsewhere.text.headings import squeezed
from elsewhere.text.issns import issns_in
from elsewhere.text.journals import journal_key
from elsewhere.text.plain import counted, plain

_NO_JOURNALS = 'has no column of journals. Head one "Journal" or "ISSN".'
_HIGHEST_SJR = 300  # twice the highest that has been published


class WhichMetric(InputError):
    """A sheet has several columns of numbers, or none."""


@dataclass
class MetricTable:
    file: str
    rows: list[dict[str, Any]] = field(default_factory=list)  # of `figure_rows`
    without_metric: int = 0
    complaints: list[str] = field(default_factory=list)
    is_unmistakable: bool = False  # it has ISSNs or a figure of a known kind, as no export has

    @property
    def journals(self) -> int:
        return len({(row["name_key"], *row["issns"]) for row in self.rows})

    @property
    def holds(self) -> str:
        kinds = sorted({(row["kind"], row["source"]) for row in self.rows})
        years = ", ".join(sorted({str(row["year"] or "no stated year") for row in self.rows}))
        return "; ".join(f"{kind} ({source})" for kind, source in kinds) + f" for {years}"

    def __str__(self) -> str:
        lacking = f" Rows without a figure: {self.without_metric:,}." if self.without_metric else ""
        return f"{self.file}: {self.holds}, of {counted(self.journals, 'journal')}.{lacking}"


def _issns(cell: object) -> list[str]:
    """A spreadsheet takes one without its hyphen for a number, and drops its leading zeros."""
    text = cell_text(cell)
    return issns_in(text.zfill(8) if re.fullmatch(r"[0-9]{4,7}", text) else text)


def _holds_numbers(cells: list[Any]) -> bool:
    filled = [cell for cell in cells if cell_value(cell)]
    return 2 * sum(read_metric(cell, ".") is not None for cell in filled) > len(filled)


def _metric_columns(file: str, sheet: Sheet, headings: Headings, named: str) -> list[MetricColumn]:
    if not named and headings.known_metrics:
        return headings.known_metrics
    rows = list(map(sheet.padded, sheet.rows[:1000]))
    numeric = [metric_column(sheet.header, at) for at in headings.others if _holds_numbers([row[at] for row in rows])]
    chosen = [column for column in numeric if not named or squeezed(sheet.header[column.at]) == squeezed(named)]
    if len({column.kind for column in chosen}) == 1:
        return chosen
    if not numeric:
        raise WhichMetric(f"{file} has no column of figures in which more is better. A rank or a quartile will not do.")
    listed = "; ".join(sheet.header[column.at] for column in numeric[:30])
    raise WhichMetric(f"{file}: say which column holds the figure, with --column. Choose from: {listed}.")


def _quartile(cell: object) -> int | None:
    found = re.fullmatch(r"(?:q|quartile )?([1-4])(?:[.,]0+)?", cell_text(cell), re.I)
    return int(found[1]) if found else None


def _read_column(table: MetricTable, sheet: Sheet, headings: Headings, column: MetricColumn, year: int | None) -> None:
    name_at, issn_places, quartile_at, year_at = headings.name, headings.issns, headings.quartile, headings.year
    source, mark = headings.source(column.kind), decimal_mark([sheet.padded(row)[column.at] for row in sheet.rows])
    for number, cells in sheet.numbered():
        if sum(bool(cell_text(cell)) for cell in cells) < 2:  # blank, or a line of copyright
            continue
        fault, cells = sheet.fault(cells), sheet.padded(cells)
        name = "" if name_at is None else plain(cell_value(cells[name_at]))
        issns = sorted({issn for at in issn_places for issn in _issns(cells[at])})
        figure, said = read_metric(cells[column.at], mark), cell_value(cells[column.at])
        if figure is not None and column.kind == SJR and figure > _HIGHEST_SJR and not fault:
            raise InputError(
                f"{row_place(table.file, sheet.name, number)}: no SJR is as high as {said}. A spreadsheet has "
                "probably dropped the decimal commas. Give the file as it was downloaded."
            )
        if not fault and said and figure is None:
            fault = f'"{said[:40]}" is no figure. Write it like 3.25, or leave it blank.'
        if not fault and figure is not None and not (journal_key(name) or issns):
            fault = "It has neither a name nor an ISSN. Add one."
        if fault:
            table.complaints.append(f"{row_place(table.file, sheet.name, number)}: {fault}")
        elif figure is None:
            table.without_metric += 1
        else:
            own_year = None if year_at is None else year_in(cell_text(cells[year_at]))
            table.rows.append(
                {
                    "name": name,
                    "name_key": journal_key(name),
                    "issns": issns,
                    "kind": column.kind,
                    "source": source or table.file,
                    "year": column.year or own_year or year,
                    "figure": figure,
                    "quartile": None if quartile_at is None else _quartile(cells[quartile_at]),
                }
            )


def _once_each(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """JCR and CiteScore have a row for each of a journal's subjects, which differ only in the quartile."""
    best: dict[tuple[Any, ...], dict[str, Any]] = {}
    for row in sorted(rows, key=lambda row: row["quartile"] or 5):
        best.setdefault((row["name_key"], *row["issns"], row["kind"], row["year"], row["figure"]), row)
    return list(best.values())


def read_metrics(file: str, data: bytes, encoding: str = "", column: str = "", year: int | None = None) -> MetricTable:
    """`year` is for a table whose headings and rows name none. Without it, the sheet's or the file's name may."""
    table = MetricTable(file)
    sheets, _ = read_sheets(file, data, recognised, _NO_JOURNALS, encoding)
    for sheet in sheets:
        headings = Headings(sheet.header)
        table.is_unmistakable |= bool(headings.issns or headings.known_metrics)
        its_year = year or headings.year_of_table or year_in(sheet.name) or year_in(file)
        try:
            columns = _metric_columns(file, sheet, headings, column)
        except WhichMetric:
            if not table.rows:
                raise
            continue  # a sheet of notes or of subjects' codes
        for figures in columns:
            _read_column(table, sheet, headings, figures, its_year)
    table.rows = _once_each(table.rows)
    if not table.rows:
        raise InputError(f"{file} gives no journal a figure. {' '.join(table.complaints[:1]) or 'Download it again.'}")
    repeated = Counter((row["name_key"], *row["issns"], row["kind"], row["year"]) for row in table.rows)
    if twice := sum(count > 1 for count in repeated.values()):
        table.complaints.append(f"{file} gives {counted(twice, 'journal')} two figures. Neither is used: keep one.")
    return table
