"""Cells of the workbooks that are plain XML: Excel 2003's, which CMT saves as .xls, and the content of an ods."""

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

Attributes = dict[str, str]


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _count(attributes: Attributes, name: str, otherwise: int) -> int:
    value = attributes.get(name, "")
    return int(value) if re.fullmatch(r"[0-9]{1,9}", value) else otherwise


def _number(text: str) -> float | str:
    return float(text) if re.fullmatch(r"-?[0-9]{1,30}(?:\.[0-9]+)?(?:[eE][-+]?[0-9]{1,2})?", text) else text


def _moment(text: str) -> date | str:
    with suppress(ValueError):
        return datetime.fromisoformat(text) if "T" in text else date.fromisoformat(text)
    return text


class _Book:
    """What the parser calls. Only filled cells are kept, so a far position costs nothing."""

    _COMMENT = ""  # the element whose text is a remark on a cell

    def __init__(self, name: str) -> None:
        self.name = name
        self.sheets: dict[str, dict[int, Cells]] = {}
        self._title = ""
        self._rows: dict[int, Cells] = {}
        self._row = self._column = self._comments = 0
        self._text: list[str] | None = None

    def start(self, tag: str, attributes: Attributes) -> None:
        self._comments += _local(tag) == self._COMMENT
        if not self._comments:
            self._open(_local(tag), {_local(key): value for key, value in attributes.items()})

    def end(self, tag: str) -> None:
        if not self._comments:
            self._close(_local(tag))
        self._comments -= _local(tag) == self._COMMENT

    def data(self, text: str) -> None:
        if self._text is not None and not self._comments:
            self._text.append(text)

    def _begin_sheet(self, title: str) -> None:
        self._title = title if title and title not in self.sheets else f"Sheet {len(self.sheets) + 1}"
        self._rows = self.sheets[self._title] = {}
        self._row = 0

    def _open(self, tag: str, attributes: Attributes) -> None:
        raise NotImplementedError

    def _close(self, tag: str) -> None:
        raise NotImplementedError


class _Excel2003(_Book):
    _COMMENT = "Comment"
    _kind = ""
    _further_rows = _further_columns = 0

    def _open(self, tag: str, attributes: Attributes) -> None:
        if tag == "Worksheet":
            self._begin_sheet(attributes.get("Name", ""))
        elif tag == "Row":
            self._row, self._column = max(_count(attributes, "Index", 0), self._row + 1), 0
            self._further_rows = _count(attributes, "Span", 0)
        elif tag == "Cell":
            self._column = max(_count(attributes, "Index", 0), self._column + 1)
            self._further_columns = _count(attributes, "MergeAcross", 0)
        elif tag in ("Data", "Visible"):
            self._text, self._kind = [], attributes.get("Type", "")

    def _close(self, tag: str) -> None:
        if tag == "Row":
            self._row += self._further_rows
        elif tag == "Cell":
            self._column += self._further_columns
        elif tag in ("Data", "Visible"):
            text, self._text = "".join(self._text or ()), None
            if tag == "Visible" and "Hidden" in text:
                self.sheets.pop(self._title, None)
            elif tag == "Data" and text:
                value = _number(text) if self._kind == "Number" else _moment(text) if self._kind == "DateTime" else text
                self._rows.setdefault(self._row, {})[self._column] = value


class _OpenDocument(_Book):
    _COMMENT = "annotation"

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._style = ""
        self._hidden_styles: set[str] = set()
        self._cells: Cells = {}
        self._cell: Attributes = {}
        self._paragraphs: list[str] = []
        self._row_repeats = 1

    def _open(self, tag: str, attributes: Attributes) -> None:
        if tag in ("table-cell", "covered-table-cell"):
            self._cell, self._paragraphs = attributes, []
        elif tag == "p":
            self._text = []
        elif tag in ("s", "tab", "line-break"):
            self.data("\n" if tag == "line-break" else " ")
        elif tag == "table-row":
            self._cells, self._column = {}, 0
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
            self._paragraphs.append("".join(self._text or ()))
            self._text = None
        elif tag in ("table-cell", "covered-table-cell"):
            repeats = _count(self._cell, "number-columns-repeated", 1)
            if (value := self._value()) != "":
                self._claim(len(self._cells) + repeats, rows=1)
                self._cells |= dict.fromkeys(range(self._column, self._column + repeats), value)
            self._column += repeats
        elif tag == "table-row":
            if self._cells:
                self._claim(len(self._cells), self._row_repeats)
                self._rows |= dict.fromkeys(range(self._row + 1, self._row + 1 + self._row_repeats), self._cells)
            self._row += self._row_repeats

    def _claim(self, columns: int, rows: int) -> None:
        """Repeats are measured before they are spelt out."""
        limits.check_table(self.name, sum(map(len, self.sheets.values())) + rows, columns)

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
    # Text in a CDATA section stands as it is.
    pieces = re.split(r"(<!\[CDATA\[.*?(?:\]\]>|\Z))", _CONTROL.sub(" ", text).lstrip(), flags=re.S)
    pieces[::2] = [_BARE_AMPERSAND.sub("&amp;", piece) for piece in pieces[::2]]
    return _read(_Excel2003(name), "".join(pieces))


def read_open_document(name: str, content: bytes) -> dict[str, Grid]:
    return _read(_OpenDocument(name), content)
