"""Reads the workbooks that are plain XML: Excel 2003's, which CMT saves as `.xls`, and the content of an ods."""

import re
from contextlib import suppress
from datetime import date, datetime
from typing import Any

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, ParseError

from elsewhere.errors import InputError
from elsewhere.sheets import limits
from elsewhere.sheets.grids import Cells, Grid, grid_of_cells

# Systems paste abstracts into their XML with control characters and bare ampersands, which no parser takes.
_CONTROL = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|&#(?:x0*(?!a;)1?[0-9a-f]|0*(?!10;)(?:[12]?\d|3[01]));", re.I
)
_BARE_AMPERSAND = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[0-9a-fA-F]+);)")
_CDATA = re.compile(r"(<!\[CDATA\[.*?(?:\]\]>|\Z))", re.S)
_NUMBER = re.compile(r"-?[0-9]{1,30}(?:\.[0-9]+)?(?:[eE][-+]?[0-9]{1,2})?")

Attributes = dict[str, str]


def _local(name: str) -> str:
    """Returns the name of a tag or an attribute without its namespace."""
    return name.rpartition("}")[2]


def _count(attributes: Attributes, name: str, otherwise: int) -> int:
    value = attributes.get(name, "")
    return int(value) if re.fullmatch(r"[0-9]{1,9}", value) else otherwise


def _number(text: str) -> float | str:
    """Returns text as a number, or unchanged if it is none."""
    return float(text) if _NUMBER.fullmatch(text) else text


def _moment(text: str) -> date | str:
    """Returns text as a date with or without a time, or unchanged if it is none."""
    with suppress(ValueError):
        return datetime.fromisoformat(text) if "T" in text else date.fromisoformat(text)
    return text


class _Book:
    """Collects a workbook's cells as the XML parser calls `start`, `data` and `end`.

    A subclass says in `_open` and `_close` what its format's tags mean. Only filled cells are kept, so a cell far
    from the table costs nothing.
    """

    _COMMENT = ""  # the element whose text is a remark on a cell, and is skipped

    def __init__(self, name: str) -> None:
        self.name = name
        self.sheets: dict[str, dict[int, Cells]] = {}
        # Where the parser is.
        self._title = ""
        self._rows: dict[int, Cells] = {}
        self._row = 0
        self._column = 0
        self._open_comments = 0
        self._text: list[str] | None = None  # None outside the elements that hold a cell's text

    def start(self, tag: str, attributes: Attributes) -> None:
        tag = _local(tag)
        if tag == self._COMMENT:
            self._open_comments += 1
        elif not self._open_comments:
            self._open(tag, {_local(key): value for key, value in attributes.items()})

    def end(self, tag: str) -> None:
        tag = _local(tag)
        if tag == self._COMMENT:
            self._open_comments -= 1
        elif not self._open_comments:
            self._close(tag)

    def data(self, text: str) -> None:
        if self._text is not None and not self._open_comments:
            self._text.append(text)

    def _end_text(self) -> str:
        """Returns the text that has been collected, and stops collecting."""
        text = "".join(self._text or ())
        self._text = None
        return text

    def _begin_sheet(self, title: str) -> None:
        is_usable = title and title not in self.sheets
        self._title = title if is_usable else f"Sheet {len(self.sheets) + 1}"
        self._rows = {}
        self.sheets[self._title] = self._rows
        self._row = 0

    def _open(self, tag: str, attributes: Attributes) -> None:
        raise NotImplementedError

    def _close(self, tag: str) -> None:
        raise NotImplementedError


class _Excel2003(_Book):
    """Reads Excel 2003's XML, in which a row or a cell follows the one before unless it has an `Index`."""

    _COMMENT = "Comment"

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._type = ""  # of the open cell's data
        self._further_rows = 0  # that the open row spans
        self._further_columns = 0  # that the open cell spans

    def _open(self, tag: str, attributes: Attributes) -> None:
        if tag == "Worksheet":
            self._begin_sheet(attributes.get("Name", ""))
        elif tag == "Row":
            self._row = max(_count(attributes, "Index", 0), self._row + 1)
            self._column = 0
            self._further_rows = _count(attributes, "Span", 0)
        elif tag == "Cell":
            self._column = max(_count(attributes, "Index", 0), self._column + 1)
            self._further_columns = _count(attributes, "MergeAcross", 0)
        elif tag in ("Data", "Visible"):
            self._text = []
            self._type = attributes.get("Type", "")

    def _close(self, tag: str) -> None:
        if tag == "Row":
            self._row += self._further_rows
        elif tag == "Cell":
            self._column += self._further_columns
        elif tag == "Data":
            if text := self._end_text():
                self._rows.setdefault(self._row, {})[self._column] = self._value(text)
        elif tag == "Visible":
            visibility = self._end_text()
            if "Hidden" in visibility:
                self.sheets.pop(self._title, None)

    def _value(self, text: str) -> Any:
        if self._type == "Number":
            return _number(text)
        if self._type == "DateTime":
            return _moment(text)
        return text


class _OpenDocument(_Book):
    """Reads an ods's `content.xml`, in which equal rows or cells are written once, with a number of repeats."""

    _COMMENT = "annotation"

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._style = ""  # the name of the open style
        self._hidden_styles: set[str] = set()  # a sheet is hidden by its style
        self._cells: Cells = {}  # of the open row
        self._row_repeats = 1
        self._cell: Attributes = {}  # of the open cell
        self._paragraphs: list[str] = []

    def _open(self, tag: str, attributes: Attributes) -> None:
        if tag in ("table-cell", "covered-table-cell"):
            self._cell = attributes
            self._paragraphs = []
        elif tag == "p":
            self._text = []
        elif tag in ("s", "tab", "line-break"):
            self.data("\n" if tag == "line-break" else " ")
        elif tag == "table-row":
            self._cells = {}
            self._column = 0
            self._row_repeats = _count(attributes, "number-rows-repeated", 1)
        elif tag == "table":
            self._begin_sheet(attributes.get("name", ""))
            if attributes.get("style-name") in self._hidden_styles:
                del self.sheets[self._title]
        elif tag == "style":
            self._style = attributes.get("name", "")
        elif tag == "table-properties" and attributes.get("display") == "false":
            self._hidden_styles.add(self._style)

    def _close(self, tag: str) -> None:
        if tag == "p":
            self._paragraphs.append(self._end_text())
        elif tag in ("table-cell", "covered-table-cell"):
            self._end_cell()
        elif tag == "table-row":
            self._end_row()

    def _end_cell(self) -> None:
        repeats = _count(self._cell, "number-columns-repeated", 1)
        value = self._value()
        if value != "":
            self._check_size(columns=len(self._cells) + repeats, new_rows=1)
            columns = range(self._column, self._column + repeats)
            self._cells |= dict.fromkeys(columns, value)
        self._column += repeats

    def _end_row(self) -> None:
        if self._cells:
            self._check_size(columns=len(self._cells), new_rows=self._row_repeats)
            numbers = range(self._row + 1, self._row + 1 + self._row_repeats)
            self._rows |= dict.fromkeys(numbers, self._cells)
        self._row += self._row_repeats

    def _check_size(self, columns: int, new_rows: int) -> None:
        """Refuses the file if repeats would make it too large. Call it before they are spelt out."""
        rows_so_far = sum(map(len, self.sheets.values()))
        limits.check_table(self.name, rows_so_far + new_rows, columns)

    def _value(self) -> Any:
        if "value" in self._cell:
            return _number(self._cell["value"])
        if "date-value" in self._cell:
            return _moment(self._cell["date-value"])
        if "boolean-value" in self._cell:
            return self._cell["boolean-value"].lower() == "true"
        return self._cell.get("string-value") or "\n".join(self._paragraphs)


def _read(book: _Book, xml: str | bytes) -> dict[str, Grid]:
    remedy = "Export it again, or open it in a spreadsheet program and save it as .xlsx."
    parser = DefusedXMLParser(target=book, forbid_dtd=True)
    try:
        parser.feed(xml)
        parser.close()
    except DefusedXmlException:
        raise InputError(f"{book.name} declares a document type or entities, as no workbook does. {remedy}") from None
    except (ParseError, LookupError, ValueError) as error:
        line = getattr(error, "position", [1])[0]
        raise InputError(f"{book.name}, line {line}: the XML is damaged or cut short. {remedy}") from None
    return {title: grid_of_cells(book.name, rows) for title, rows in book.sheets.items()}


def is_excel_2003(text: str) -> bool:
    return bool(re.match(r"\s*<", text) and re.search(r"<(?:\w+:)?Workbook\s", text[:5000]))


def read_excel_2003(name: str, text: str) -> dict[str, Grid]:
    text = _CONTROL.sub(" ", text).lstrip()
    # Every second piece is a CDATA section, in which an ampersand needs no escape.
    pieces = _CDATA.split(text)
    pieces[::2] = [_BARE_AMPERSAND.sub("&amp;", piece) for piece in pieces[::2]]
    return _read(_Excel2003(name), "".join(pieces))


def read_open_document(name: str, content: bytes) -> dict[str, Grid]:
    return _read(_OpenDocument(name), content)
