"""Reads the tables in a web page, which is what many systems save under the name `.xls`."""

import html
import re

from elsewhere.errors import InputError
from elsewhere.sheets import limits
from elsewhere.sheets.grids import Cells, Grid, grid_of_cells

# Not html.parser, which takes quadratic time over unclosed tags.
_MARKUP = re.compile(
    r"<!--.*?(?:-->|\Z)"  # a comment
    r"|<(?P<unseen>script|style)\b.*?(?:</(?P=unseen)\s*>|\Z)"  # an element whose text is not shown
    r"|<[!?][^<>]*>"  # a declaration
    r"""|<(?P<tag>/?[a-z][\w:-]*+)(?P<attributes>(?:"[^"<]*"|'[^'<]*'|[^<>])*+)>""",
    re.I | re.S,
)
_PAGE_START = re.compile(r"\s*<(?:[?!]|(?:html|head|meta|style|link|title|body|div|center|form|table|h\d)\b)", re.I)
_PAGE_END = re.compile(r"</(?:body|html)>", re.I)
_OVERLONG_REFERENCE = re.compile(r"&#\d{9,};?")  # no character has such a number, and `html.unescape` may fail on it
_OUR_PAGE = re.compile(r"<title>[^<]* (?:·|&middot;|&#183;) Elsewhere</title>")
_LINE_BREAKS = ("br", "/p", "/div", "/li")
_WIDEST_SPAN = 1000  # as in browsers


def is_markup(text: str) -> bool:
    return bool(_PAGE_START.match(text))


def read_html(name: str, text: str) -> dict[str, Grid]:
    """Returns the grid of each table that has any text. Several are titled "Table 1", "Table 2" and so on."""
    if _OUR_PAGE.search(text[:5000]):
        raise InputError(f"{name} holds Elsewhere's own results. Nothing was imported. Give the original file.")
    grids = [grid_of_cells(name, table.rows) for table in _read_tables(name, text) if table.rows]
    if not grids:
        raise InputError(
            f"{name} is a web page or XML without a table, whatever its name says. Open it and save it as .xlsx or CSV."
        )
    if len(grids) == 1:
        return {"": grids[0]}
    return {f"Table {number}": grid for number, grid in enumerate(grids, 1)}


class _Table:
    """Collects the cells of one table from its tags and text. End tags may be missing.

    A merged cell's text goes into its first row and column, as in a workbook.
    """

    def __init__(self, file: str) -> None:
        self.rows: dict[int, Cells] = {}
        self._file = file
        self._row = 0
        self._column = 0
        self._next_column = 0
        self._covered_until: dict[int, int] = {}  # column -> the last row of a cell that reaches down into it
        self._text: list[str] | None = None  # of the open cell; None between cells

    def take_text(self, text: str) -> None:
        if self._text is not None:
            self._text.append(re.sub(r"\s+", " ", text))

    def take_tag(self, tag: str, attributes: str) -> None:
        if tag in ("td", "th"):
            self.end_cell()
            self._begin_cell(attributes)
        elif tag in ("/td", "/th", "/tr"):
            self.end_cell()
        elif tag == "tr":
            self.end_cell()
            self._row += 1
            self._next_column = 0
        elif tag in _LINE_BREAKS and self._text is not None:
            self._text.append("\n")

    def end_cell(self) -> None:
        if self._text:
            escaped = _OVERLONG_REFERENCE.sub("", "".join(self._text))
            text = html.unescape(escaped).strip()
            if text:
                self.rows.setdefault(self._row, {})[self._column] = text
        self._text = None

    def _begin_cell(self, attributes: str) -> None:
        self._text = []
        self._row = max(self._row, 1)  # the first <tr> may be missing
        self._column = self._next_column
        while self._covered_until.get(self._column, 0) >= self._row:
            self._column += 1
        width = min(_span(attributes, "colspan"), _WIDEST_SPAN)
        self._next_column = self._column + width
        limits.check_table(self._file, self._row, self._next_column)
        height = _span(attributes, "rowspan")
        if height > 1:
            columns = range(self._column, self._next_column)
            self._covered_until |= dict.fromkeys(columns, self._row + height - 1)


def _read_tables(name: str, text: str) -> list[_Table]:
    tables: list[_Table] = []
    open_tables: list[_Table] = []  # the innermost last, since pages use tables for their layout too
    position = 0
    for markup in _MARKUP.finditer(text):
        tag = (markup["tag"] or "").lower()
        if open_tables:
            open_tables[-1].take_text(text[position : markup.start()])
            open_tables[-1].take_tag(tag, markup["attributes"])
        if tag == "table":
            table = _Table(name)
            tables.append(table)
            open_tables.append(table)
        elif tag == "/table" and open_tables:
            open_tables.pop().end_cell()
        position = markup.end()
    if open_tables and not _PAGE_END.search(text[-1000:]):
        raise InputError(f"{name} is a web page that ends inside its table, so rows may be missing. Export it again.")
    for table in open_tables:
        table.end_cell()
    return tables


def _span(attributes: str, name: str) -> int:
    """Returns a cell's `colspan` or `rowspan`, which is at least 1."""
    if not attributes:
        return 1
    found = re.search(rf"""\b{name}\s*=\s*["']?([0-9]{{1,9}})""", attributes, re.I)
    return max(int(found[1]), 1) if found else 1
