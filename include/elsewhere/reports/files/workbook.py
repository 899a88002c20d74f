"""Workbooks with real dates, filters and DOI links, in which text is only ever text."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import IO, Any, NamedTuple, Self

import xlsxwriter

from elsewhere.errors import InputError
from elsewhere.text.dois import clean_doi, doi_url

_EXCEL_ROWS, _EXCEL_LINKS = 1_048_576, 65_000
_WIDE = {"title": 60, "authors": 36, "reason": 56, "journal": 28, "doi": 28, "publisher": 24, "flags": 28, "id": 18}
_WIDE_FOR_READING = {"title": 34, "note": 22, "flag": 20, "remark": 18, "issns": 22, "journal": 24, "id": 14}
_COLOURS = ("#1f6f80", "#e0a030", "#8fc1cc", "#c3cad1", "#8a5a9e")
_CHART_ROWS = 17


class Block(NamedTuple):
    """A small table, and the kind of chart that stands beside it."""

    heading: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]  # a label, and then numbers
    chart: str


class Workbook:
    def __init__(self, file: IO[bytes]) -> None:
        self._book = xlsxwriter.Workbook(file, {"constant_memory": True, "remove_timezone": True})
        style = self._book.add_format
        self._head = style({"bold": True, "font_color": "white", "bg_color": "#1f4e5f"})
        self._day, self._moment = style({"num_format": "yyyy-mm-dd"}), style({"num_format": "yyyy-mm-dd hh:mm"})
        self._title, self._share = style({"bold": True, "font_size": 15}), style({"num_format": "0.0%"})
        self._wrapped, self._bold = style({"text_wrap": True}), style({"bold": True})

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        try:
            self._book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None

    def add_summary(
        self, title: str, sentences: Sequence[str], counts: Sequence[tuple[str, int, float | None]]
    ) -> None:
        sheet = self._book.add_worksheet("Summary")
        sheet.hide_gridlines(2)
        sheet.set_column(0, 0, 80)
        sheet.set_column(1, 2, 13)
        sheet.write_string(0, 0, title, self._title)
        for at, sentence in enumerate(sentences, 2):
            sheet.set_row(at, 16 * (len(sentence) // 85 + 1))
            sheet.write_string(at, 0, sentence, self._wrapped)
        start = len(sentences) + 3
        sheet.write_row(start, 0, ["What became of them", "Manuscripts", "Share"], self._head)
        for at, (label, count, share) in enumerate(counts, start + 1):
            sheet.write_string(at, 0, label)
            sheet.write_number(at, 1, count)
            sheet.write(at, 2, share, self._share)

    def add_overview(self, name: str, title: str, sentences: Sequence[str], blocks: Sequence[Block]) -> None:
        sheet = self._book.add_worksheet(name)
        sheet.hide_gridlines(2)
        sheet.fit_to_pages(1, 1)
        sheet.set_margins(0.4, 0.4, 0.5, 0.5)
        sheet.set_column(0, 0, 30)
        sheet.set_column(1, 5, 13)
        sheet.write_string(0, 0, title, self._title)
        for at, sentence in enumerate(sentences, 1):
            self._text(sheet, at, 0, sentence)
        start = len(sentences) + 2
        for block in blocks:
            sheet.write_string(start, 0, block.heading, self._bold)
            sheet.write_row(start + 1, 0, block.header, self._head)
            for at, (label, *numbers) in enumerate(block.rows, start + 2):
                self._text(sheet, at, 0, label)
                sheet.write_row(at, 1, numbers)
            sheet.insert_chart(start, 6, self._chart(name, start + 1, block), {"x_offset": 12})
            start += max(len(block.rows) + 3, _CHART_ROWS)

    def _chart(self, sheet: str, top: int, block: Block) -> Any:
        chart, last = self._book.add_chart({"type": block.chart, "subtype": "stacked"}), top + len(block.rows)
        for column, colour in zip(range(1, len(block.header)), _COLOURS, strict=False):
            cells = {"categories": [sheet, top + 1, 0, last, 0], "values": [sheet, top + 1, column, last, column]}
            # For viewers that do not work a chart out from its cells.
            cached = {
                "categories_data": [row[0] for row in block.rows],
                "values_data": [row[column] for row in block.rows],
            }
            chart.add_series({"name": block.header[column], **cells, **cached, "fill": {"color": colour}, "gap": 50})
        chart.set_title({"none": True})
        chart.set_legend({"position": "bottom"} if len(block.header) > 2 else {"none": True})
        grid = {"major_gridlines": {"visible": True, "line": {"color": "#e8edf0"}}}
        chart.set_x_axis(grid if block.chart == "bar" else {})
        chart.set_y_axis({"reverse": True} if block.chart == "bar" else grid)
        chart.set_size({"width": 480, "height": 320})
        return chart

    def add_table(
        self, name: str, header: Sequence[str], rows: Iterable[Sequence[Any]], for_reading: bool = False
    ) -> None:
        """One that is `for_reading` wraps its text, and prints a page wide."""
        sheet, links, at = self._book.add_worksheet(name), 0, 0
        kinds = [re.split("[_ ]" if for_reading else "_", heading.lower())[-1] for heading in header]
        widths = _WIDE | _WIDE_FOR_READING if for_reading else _WIDE
        if for_reading:
            sheet.set_landscape()
            sheet.fit_to_pages(1, 0)
            sheet.set_margins(0.4, 0.4, 0.5, 0.5)
        spans = [max(widths.get(kind, 12), min(len(text), 40) + 4) for kind, text in zip(kinds, header, strict=True)]
        for column, (heading, width) in enumerate(zip(header, spans, strict=True)):
            sheet.set_column(column, column, width, self._wrapped if for_reading else None)
            sheet.write_string(0, column, heading, self._head)
        for at, row in enumerate(rows, 1):
            if at == _EXCEL_ROWS:
                raise InputError("That is more rows than a workbook holds. Write .csv or .parquet instead.")
            if for_reading:  # not every program makes room for wrapped text
                lines = max(len(str(cell)) // (width - 3) + 1 for cell, width in zip(row, spans, strict=True))
                sheet.set_row(at, min(15 * lines, 400))
            for column, cell in enumerate(row):
                if isinstance(cell, str):
                    if kinds[column] == "doi" and links < _EXCEL_LINKS and 0 < len(cell) < 200 and clean_doi(cell):
                        sheet.write_url(at, column, doi_url(clean_doi(cell)), string=cell)
                        links += 1
                    else:
                        self._text(sheet, at, column, cell)
                elif isinstance(cell, date):
                    sheet.write_datetime(at, column, cell, self._moment if isinstance(cell, datetime) else self._day)
                elif cell is not None and cell == cell:
                    sheet.write(at, column, cell)
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, at, len(header) - 1)

    @staticmethod
    def _text(sheet: Any, row: int, column: int, text: str) -> None:
        # XlsxWriter passes "<r>…</r>" through as its own XML.
        sheet.write_string(row, column, f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text)
