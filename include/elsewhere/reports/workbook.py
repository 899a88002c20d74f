"""Workbooks with real dates, filters and DOI links, in which text is only ever text."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import IO, Any, Self

import xlsxwriter

from elsewhere.errors import InputError
from elsewhere.text.dois import clean_doi, doi_url

_EXCEL_ROWS, _EXCEL_LINKS = 1_048_576, 65_000
_WIDE = {"title": 60, "authors": 36, "reason": 56, "journal": 28, "doi": 28, "publisher": 24, "flags": 28, "id": 18}


class Workbook:
    def __init__(self, file: IO[bytes]) -> None:
        self._book = xlsxwriter.Workbook(file, {"constant_memory": True, "remove_timezone": True})
        style = self._book.add_format
        self._head = style({"bold": True, "font_color": "white", "bg_color": "#1f4e5f"})
        self._day, self._moment = style({"num_format": "yyyy-mm-dd"}), style({"num_format": "yyyy-mm-dd hh:mm"})
        self._title, self._share = style({"bold": True, "font_size": 15}), style({"num_format": "0.0%"})
        self._wrapped = style({"text_wrap": True, "valign": "top"})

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

    def add_table(self, name: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
        sheet, links, at = self._book.add_worksheet(name), 0, 0
        kinds = [heading.lower().rpartition("_")[2] for heading in header]
        for column, heading in enumerate(header):
            sheet.set_column(column, column, max(_WIDE.get(kinds[column], 12), min(len(heading), 40) + 4))
            sheet.write_string(0, column, heading, self._head)
        for at, row in enumerate(rows, 1):
            if at == _EXCEL_ROWS:
                raise InputError("That is more rows than a workbook holds. Write .csv or .parquet instead.")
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
