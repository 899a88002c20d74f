"""Reads a table of journal metrics: SCImago's, JCR's, CiteScore's, or any with an ISSN or a name and one metric."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from elsewhere.errors import InputError
from elsewhere.journal_metrics.headings import SJR, Headings, MetricColumn, metric_column, recognised, year_in
from elsewhere.journal_metrics.numbers import decimal_mark, read_metric
from elsewhere.sheets.reader import Sheet, cell_text, cell_value, read_sheets, row_place
from elsewhere.text.headings import squeezed
from elsewhere.text.issns import issns_in
from elsewhere.text.journals import journal_key
from elsewhere.text.plain import counted, plain

_NO_JOURNALS = 'has no column of journals. Head one "Journal" or "ISSN".'
_HIGHEST_SJR = 300  # twice the highest that has been published
_NO_QUARTILE = 5  # sorts after the four


class NoMetricColumn(InputError):
    """No one column of a sheet can be taken for the metric."""


class MetricColumnNotChosen(NoMetricColumn):
    """A sheet has columns of numbers, and the user must say which of these `headings` is the metric's."""

    def __init__(self, file: str, headings: list[str]) -> None:
        self.file = file
        self.headings = headings
        super().__init__(self.asking(where="with --column"))

    def asking(self, where: str) -> str:
        """Returns the message, given the words for where the user can make the choice."""
        return f"{self.file}: say which column holds the figure, {where}. Choose from: {'; '.join(self.headings)}."


@dataclass
class MetricTable:
    """Everything that was read from one file of metrics."""

    file: str
    rows: list[dict[str, Any]] = field(default_factory=list)  # with the columns of METRIC_ROWS
    without_metric: int = 0  # rows whose metric is blank
    complaints: list[str] = field(default_factory=list)
    is_unmistakable: bool = False  # it has ISSNs or a metric of a known kind, as no export has

    @property
    def journals(self) -> int:
        return len({_journal_of(row) for row in self.rows})

    @property
    def holds(self) -> str:
        """A phrase for the kinds, sources and years in the table, such as "SJR (SCImago) for 2024"."""
        kinds_and_sources = sorted({(row["kind"], row["source"]) for row in self.rows})
        kinds = "; ".join(f"{kind} ({source})" for kind, source in kinds_and_sources)
        years = sorted({str(row["year"] or "no stated year") for row in self.rows})
        return f"{kinds} for {', '.join(years)}"

    def __str__(self) -> str:
        text = f"{self.file}: {self.holds}, of {counted(self.journals, 'journal')}."
        if self.without_metric:
            text += f" Rows without a figure: {self.without_metric:,}."
        return text


def read_metrics(file: str, data: bytes, encoding: str = "", column: str = "", year: int | None = None) -> MetricTable:
    """Reads the file `file`, whose content is `data`. `column` is the metric's heading, if the user has named one.

    A metric's year is the first of these that is known: the year in its heading, that in its row, `year`, that in
    SCImago's header, that in the sheet's name, and that in the file's name.
    """
    table = MetricTable(file)
    sheets, _ = read_sheets(file, data, recognised, _NO_JOURNALS, encoding)
    for sheet in sheets:
        headings = Headings(sheet.header)
        if headings.issns or headings.known_metrics:
            table.is_unmistakable = True
        try:
            metric_columns = _metric_columns(file, sheet, headings, column)
        except NoMetricColumn:
            if table.rows:  # a later sheet may hold notes, or the codes of subjects
                continue
            raise
        year_of_sheet = year or headings.year_of_table or year_in(sheet.name) or year_in(file)
        for one_column in metric_columns:
            _read_column(table, sheet, headings, one_column, year_of_sheet)

    table.rows = _without_repeats(table.rows)
    if not table.rows:
        remedy = table.complaints[0] if table.complaints else "Download it again."
        raise InputError(f"{file} gives no journal a figure. {remedy}")
    if conflicts := _count_conflicts(table.rows):
        table.complaints.append(f"{file} gives {counted(conflicts, 'journal')} two figures. Neither is used: keep one.")
    return table


def _metric_columns(file: str, sheet: Sheet, headings: Headings, named: str) -> list[MetricColumn]:
    """Returns the columns to read, which are all of one kind: the one `named`, a known one, or the only one."""
    if not named and headings.known_metrics:
        return headings.known_metrics
    sample = [sheet.padded(row) for row in sheet.rows[:1000]]
    numeric = [at for at in headings.possible_metrics if _holds_numbers([row[at] for row in sample])]
    if not numeric:
        raise NoMetricColumn(
            f"{file} has no column of figures in which more is better. A rank or a quartile will not do."
        )
    chosen = [at for at in numeric if squeezed(sheet.header[at]) == squeezed(named)] if named else numeric
    columns = [metric_column(sheet.header, at) for at in chosen]
    if len({column.kind for column in columns}) != 1:
        raise MetricColumnNotChosen(file, [sheet.header[at] for at in numeric[:30]])
    return columns


def _holds_numbers(cells: list[Any]) -> bool:
    filled = [cell for cell in cells if cell_value(cell)]
    numbers = [cell for cell in filled if read_metric(cell, ".") is not None]
    return 2 * len(numbers) > len(filled)


def _read_column(table: MetricTable, sheet: Sheet, headings: Headings, column: MetricColumn, year: int | None) -> None:
    """Adds one column's metrics to `table`, with a complaint for each row that cannot be used."""

    def complain(number: int, fault: str) -> None:
        table.complaints.append(f"{row_place(table.file, sheet.name, number)}: {fault}")

    source = headings.source(column.kind) or table.file
    mark = decimal_mark([sheet.padded(row)[column.at] for row in sheet.rows])
    for number, row in sheet.numbered():
        if sum(1 for cell in row if cell_text(cell)) < 2:  # blank, or a line of copyright
            continue
        if fault := sheet.fault(row):
            complain(number, fault)
            continue
        row = sheet.padded(row)
        written = cell_value(row[column.at])
        metric = read_metric(row[column.at], mark)
        if metric is None:
            if written:
                complain(number, f'"{written[:40]}" is no figure. Write it like 3.25, or leave it blank.')
            else:
                table.without_metric += 1
            continue
        if column.kind == SJR and metric > _HIGHEST_SJR:
            raise InputError(
                f"{row_place(table.file, sheet.name, number)}: no SJR is as high as {written}. A spreadsheet has "
                "probably dropped the decimal commas. Give the file as it was downloaded."
            )

        name = plain(cell_value(_cell(row, headings.name)))
        issns = sorted({issn for at in headings.issns for issn in _issns(row[at])})
        if not (journal_key(name) or issns):
            complain(number, "It has neither a name nor an ISSN. Add one.")
            continue
        year_of_row = year_in(cell_text(_cell(row, headings.year)))
        table.rows.append(
            {
                "name": name,
                "name_key": journal_key(name),
                "issns": issns,
                "kind": column.kind,
                "source": source,
                "year": column.year or year_of_row or year,
                "figure": metric,
                "quartile": _quartile(_cell(row, headings.quartile)),
            }
        )


def _cell(row: list[Any], at: int | None) -> object:
    return "" if at is None else row[at]


def _issns(cell: object) -> list[str]:
    """Returns the ISSNs in a cell. A spreadsheet takes one without a hyphen for a number, and drops leading zeros."""
    text = cell_text(cell)
    if re.fullmatch(r"[0-9]{4,7}", text):
        text = text.zfill(8)
    return issns_in(text)


def _quartile(cell: object) -> int | None:
    found = re.fullmatch(r"(?:q|quartile )?([1-4])(?:[.,]0+)?", cell_text(cell), re.I)
    return int(found[1]) if found else None


def _journal_of(row: dict[str, Any]) -> tuple[str, ...]:
    return row["name_key"], *row["issns"]


def _without_repeats(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Keeps the row with the best quartile of those that differ in nothing else.

    JCR and CiteScore have such a row for each of a journal's subjects.
    """
    best: dict[tuple[Any, ...], dict[str, Any]] = {}
    for row in sorted(rows, key=lambda row: row["quartile"] or _NO_QUARTILE):
        best.setdefault((_journal_of(row), row["kind"], row["year"], row["figure"]), row)
    return list(best.values())


def _count_conflicts(rows: list[dict[str, Any]]) -> int:
    """Counts the cases in which a journal has several values of one metric for one year."""
    values = Counter((_journal_of(row), row["kind"], row["year"]) for row in rows)
    return sum(count > 1 for count in values.values())
