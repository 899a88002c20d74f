"""Cells of the tables in a web page, which many systems save under the name .xls."""

import html
import re

from elsewhere.errors import InputError
from elsewhere.sheets import limits
from elsewhere.sheets.grids import Cells, Grid, grid_of_cells

# Not html.parser, which takes quadratic time over unclosed tags.
_MARKUP = re.compile(
    r"<!--.*?(?:-->|\Z)|<(?P<unseen>script|style)\b.*?(?:</(?P=unseen)\s*>|\Z)|<[!?][^<>]*>"
    r"""|<(?P<tag>/?[a-z][\w:-]*+)(?P<attributes>(?:"[^"<]*"|'[^'<]*'|[^<>])*+)>""",
    re.I | re.S,
)
_OUR_PAGE = re.compile(r"<title>[^<]* (?:·|&middot;|&#183;) Elsewhere</title>")
_LINE_BREAKS = ("br", "/p", "/div", "/li")
_WIDEST_SPAN = 1000  # as in browsers


def _span(attributes: str, name: str) -> int:
    found = re.search(rf"""\b{name}\s*=\s*["']?([0-9]{{1,9}})""", attributes, re.I) if attributes else None
    return max(int(found[1]), 1) if found else 1


class _Table:
    """A merged cell's text stands in its first row and column, as in a workbook. End tags may be missing."""

    def __init__(self, name: str) -> None:
        self._name = name
        self.rows: dict[int, Cells] = {}
        self._row = self._column = self._next_column = 0
        self._covered_until: dict[int, int] = {}  # column -> the last row of a cell that reaches down into it
        self._text: list[str] | None = None

    def take_text(self, text: str) -> None:
        if self._text is not None:
            self._text.append(re.sub(r"\s+", " ", text))

    def take_tag(self, tag: str, attributes: str) -> None:
        if tag in _LINE_BREAKS and self._text is not None:
            self._text.append("\n")
        elif tag in ("tr", "/tr", "td", "/td", "th", "/th"):
            self.end_cell()
            if tag == "tr":
                self._row, self._next_column = self._row + 1, 0
            elif tag in ("td", "th"):
                self._begin_cell(attributes)

    def _begin_cell(self, attributes: str) -> None:
        self._row, self._column, self._text = max(self._row, 1), self._next_column, []
        while self._covered_until.get(self._column, 0) >= self._row:
            self._column += 1
        self._next_column = self._column + min(_span(attributes, "colspan"), _WIDEST_SPAN)
        limits.check_table(self._name, self._row, self._next_column)
        if (height := _span(attributes, "rowspan")) > 1:
            self._covered_until |= dict.fromkeys(range(self._column, self._next_column), self._row + height - 1)

    def end_cell(self) -> None:
        if self._text and (text := html.unescape(re.sub(r"&#\d{9,};?", "", "".join(self._text))).strip()):
            self.rows.setdefault(self._row, {})[self._column] = text
        self._text = None


def is_markup(text: str) -> bool:
    return bool(
        re.match(r"\s*<(?:[?!]|(?:html|head|meta|style|link|title|body|div|center|form|table|h\d)\b)", text, re.I)
    )


def read_html(name: str, text: str) -> dict[str, Grid]:
    if _OUR_PAGE.search(text[:5000]):
        raise InputError(f"{name} holds Elsewhere's own results. Nothing was imported. Give the original file.")
    tables: list[_Table] = []
    inside: list[_Table] = []
    position = 0
    for found in _MARKUP.finditer(text):
        tag = (found["tag"] or "").lower()
        if inside:
            inside[-1].take_text(text[position : found.start()])
            inside[-1].take_tag(tag, found["attributes"])
        if tag == "table":
            tables.append(_Table(name))
            inside.append(tables[-1])
        elif tag == "/table" and inside:
            inside.pop().end_cell()
        position = found.end()
    if inside and not re.search(r"</(?:body|html)>", text[-1000:], re.I):
        raise InputError(f"{name} is a web page that ends inside its table, so rows may be missing. Export it again.")
    for table in inside:
        table.end_cell()
    grids = [grid_of_cells(name, table.rows) for table in tables if table.rows]
    if not grids:
        raise InputError(
            f"{name} is a web page or XML without a table, whatever its name says. Open it and save it as .xlsx or CSV."
        )
    return {f"Table {number}" if len(grids) > 1 else "": grid for number, grid in enumerate(grids, 1)}
