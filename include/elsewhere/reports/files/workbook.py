"""Writes Excel workbooks with real dates, filters and DOI links. Text is always written as text, never a formula."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import IO, Any, NamedTuple, Self

import xlsxwriter

from elsewhere.errors import InputError
from elsewhere.text.dois import clean_doi, doi_url

_MOST_ROWS = 1_048_576  # in one of Excel's sheets
_MOST_LINKS = 65_000  # likewise
_LINKED_DOI_LENGTHS = range(1, 200)
# Columns' widths in characters, by the last word of the heading.
_WIDTHS = {"title": 60, "authors": 36, "reason": 56, "journal": 28, "doi": 28, "publisher": 24, "flags": 28, "id": 18}
_WIDTHS_FOR_READING = {"title": 34, "note": 22, "flag": 20, "remark": 18, "issns": 22, "journal": 24, "id": 14}
_DEFAULT_WIDTH = 12
_PRINT_MARGINS = {"left": 0.4, "right": 0.4, "top": 0.5, "bottom": 0.5}  # in inches
_COLOURS = ("#1f6f80", "#e0a030", "#8fc1cc", "#c3cad1", "#8a5a9e")
_CHART_ROWS = 17  # how many rows of the sheet a chart covers
_CHART_COLUMN = 6


class Block(NamedTuple):
    """A small table, and the kind of chart that stands beside it."""

    heading: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]  # a label, and then numbers
    chart: str  # "bar" or "column"


class _Column(NamedTuple):
    heading: str
    width: int
    holds_dois: bool


def _column(heading: str, for_reading: bool) -> _Column:
    """Lays out a column by the last word of its heading, so that `preprint_doi` is treated as `doi` is."""
    separators = "[_ ]" if for_reading else "_"
    last_word = re.split(separators, heading.lower())[-1]
    widths = _WIDTHS | _WIDTHS_FOR_READING if for_reading else _WIDTHS
    content_width = widths.get(last_word, _DEFAULT_WIDTH)
    heading_width = min(len(heading), 40) + 4  # with room for the filter's button
    return _Column(heading, max(content_width, heading_width), holds_dois=last_word == "doi")


def _wrapped_height(row: Sequence[Any], columns: list[_Column]) -> int:
    """Estimates the height that a row needs, since not every program makes room for wrapped text."""
    lines = max(len(str(cell)) // (column.width - 3) + 1 for cell, column in zip(row, columns, strict=True))
    return min(15 * lines, 400)


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        text += " "  # or XlsxWriter would pass it through as its own XML
    sheet.write_string(row, column, text)


class Workbook:
    """A workbook that is being written, and is complete once its `with` block ends.

    Rows leave memory as they are written, so each sheet must be filled from top to bottom.
    """

    def __init__(self, file: IO[bytes]) -> None:
        self._book = xlsxwriter.Workbook(file, {"constant_memory": True, "remove_timezone": True})
        add_format = self._book.add_format
        self._header_style = add_format({"bold": True, "font_color": "white", "bg_color": "#1f4e5f"})
        self._date_style = add_format({"num_format": "yyyy-mm-dd"})
        self._time_style = add_format({"num_format": "yyyy-mm-dd hh:mm"})
        self._title_style = add_format({"bold": True, "font_size": 15})
        self._share_style = add_format({"num_format": "0.0%"})
        self._wrapped_style = add_format({"text_wrap": True})
        self._bold_style = add_format({"bold": True})

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        try:
            self._book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None  # the OSError that it wraps

    def add_summary(
        self, title: str, sentences: Sequence[str], counts: Sequence[tuple[str, int, float | None]]
    ) -> None:
        """Adds the sheet "Summary": the sentences, and then a row for each label, count and share."""
        sheet = self._book.add_worksheet("Summary")
        sheet.hide_gridlines(2)
        sheet.set_column(0, 0, 80)
        sheet.set_column(1, 2, 13)
        sheet.write_string(0, 0, title, self._title_style)
        for row, sentence in enumerate(sentences, 2):
            lines = len(sentence) // 85 + 1
            sheet.set_row(row, 16 * lines)
            sheet.write_string(row, 0, sentence, self._wrapped_style)
        header_row = len(sentences) + 3
        sheet.write_row(header_row, 0, ["What became of them", "Manuscripts", "Share"], self._header_style)
        for row, (label, count, share) in enumerate(counts, header_row + 1):
            sheet.write_string(row, 0, label)
            sheet.write_number(row, 1, count)
            sheet.write(row, 2, share, self._share_style)

    def add_overview(self, name: str, title: str, sentences: Sequence[str], blocks: Sequence[Block]) -> None:
        """Adds a sheet that prints on one page: the sentences, and then each block with its chart beside it."""
        sheet = self._book.add_worksheet(name)
        sheet.hide_gridlines(2)
        sheet.fit_to_pages(1, 1)
        sheet.set_margins(**_PRINT_MARGINS)
        sheet.set_column(0, 0, 30)
        sheet.set_column(1, 5, 13)
        sheet.write_string(0, 0, title, self._title_style)
        for row, sentence in enumerate(sentences, 1):
            _write_text(sheet, row, 0, sentence)
        top = len(sentences) + 2
        for block in blocks:
            sheet.write_string(top, 0, block.heading, self._bold_style)
            sheet.write_row(top + 1, 0, block.header, self._header_style)
            first_row = top + 2
            for row, (label, *numbers) in enumerate(block.rows, first_row):
                _write_text(sheet, row, 0, label)
                sheet.write_row(row, 1, numbers)
            sheet.insert_chart(top, _CHART_COLUMN, self._chart(name, first_row, block), {"x_offset": 12})
            top += max(len(block.rows) + 3, _CHART_ROWS)

    def _chart(self, sheet_name: str, first_row: int, block: Block) -> Any:
        """Returns a stacked chart of a block whose numbers start at `first_row`."""
        chart = self._book.add_chart({"type": block.chart, "subtype": "stacked"})
        last_row = first_row + len(block.rows) - 1
        for column, colour in zip(range(1, len(block.header)), _COLOURS, strict=False):
            chart.add_series(
                {
                    "name": block.header[column],
                    "categories": [sheet_name, first_row, 0, last_row, 0],
                    "values": [sheet_name, first_row, column, last_row, column],
                    # These copies are for viewers that do not work a chart out from its cells.
                    "categories_data": [row[0] for row in block.rows],
                    "values_data": [row[column] for row in block.rows],
                    "fill": {"color": colour},
                    "gap": 50,
                }
            )
        chart.set_title({"none": True})
        has_several_series = len(block.header) > 2
        chart.set_legend({"position": "bottom"} if has_several_series else {"none": True})
        grid = {"major_gridlines": {"visible": True, "line": {"color": "#e8edf0"}}}
        if block.chart == "bar":
            chart.set_x_axis(grid)
            chart.set_y_axis({"reverse": True})
        else:
            chart.set_x_axis({})
            chart.set_y_axis(grid)
        chart.set_size({"width": 480, "height": 320})
        return chart

    def add_table(
        self, name: str, header: Sequence[str], rows: Iterable[Sequence[Any]], for_reading: bool = False
    ) -> None:
        """Adds a sheet of rows under a header with filters. One that is `for_reading` wraps, and prints a page wide."""
        sheet = self._book.add_worksheet(name)
        if for_reading:
            sheet.set_landscape()
            sheet.fit_to_pages(1, 0)
            sheet.set_margins(**_PRINT_MARGINS)
        columns = [_column(heading, for_reading) for heading in header]
        for position, column in enumerate(columns):
            sheet.set_column(position, position, column.width, self._wrapped_style if for_reading else None)
            sheet.write_string(0, position, column.heading, self._header_style)
        last_row = self._write_rows(sheet, columns, rows, for_reading)
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, last_row, len(header) - 1)

    def _write_rows(self, sheet: Any, columns: list[_Column], rows: Iterable[Sequence[Any]], for_reading: bool) -> int:
        """Writes the rows below the header, and returns the number of the last."""
        links = 0
        number = 0
        for number, row in enumerate(rows, 1):
            if number == _MOST_ROWS:
                raise InputError("That is more rows than a workbook holds. Write .csv or .parquet instead.")
            if for_reading:
                sheet.set_row(number, _wrapped_height(row, columns))
            for position, cell in enumerate(row):
                if isinstance(cell, str):
                    may_link = columns[position].holds_dois and links < _MOST_LINKS and len(cell) in _LINKED_DOI_LENGTHS
                    if may_link and (doi := clean_doi(cell)):
                        sheet.write_url(number, position, doi_url(doi), string=cell)
                        links += 1
                    else:
                        _write_text(sheet, number, position, cell)
                elif isinstance(cell, date):
                    style = self._time_style if isinstance(cell, datetime) else self._date_style
                    sheet.write_datetime(number, position, cell, style)
                elif cell is not None and cell == cell:  # NaN is not equal to itself, and is left blank
                    sheet.write(number, position, cell)
        return number
