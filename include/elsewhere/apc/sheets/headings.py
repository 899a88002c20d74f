"""Recognises the header of a sheet of charges, and the field that each of its headings names.

The known headings are listed in headings.toml. A heading of amounts that is not listed is judged by its words.
"""

import re
import tomllib
from collections import defaultdict
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from elsewhere.apc.money import is_amount
from elsewhere.apc.sheets.amount_headings import AmountHeading, Basis, is_rate, read_amount_heading
from elsewhere.text.headings import squeezed
from elsewhere.text.plain import plain

# The fields of headings.toml that hold the charge, the preferred first, each with the currency that it implies.
_AMOUNT_FIELDS = {"amount": "", "EUR": "EUR", "USD": "USD", "GBP": "GBP"}
# Fields whose headings never turn up in a row of data, as "EUR", "APC" or "Journal" may.
_ONLY_IN_HEADERS = {"doi", "title", "period", "publisher"}
_DOI = re.compile(r"(?:\S*doi\S*?\s?)?10\.\d{4,}/\S+", re.I)


class FieldColumn(NamedTuple):
    position: int
    number: str  # the digits that end its heading, as in "Funder (2)", if any do


class AmountColumn(NamedTuple):
    position: int
    heading: AmountHeading
    rank: tuple[int, int] | None  # its field's place in _AMOUNT_FIELDS, and its heading's place in headings.toml

    @property
    def is_listed(self) -> bool:
        """Tells whether headings.toml has its heading."""
        return self.rank is not None


class _Listed(NamedTuple):
    field: str
    rank: int  # the heading's place among those of its field, the preferred first


def _name_and_number(heading: str) -> tuple[str, str]:
    """Splits a heading into its comparable form and the digits that end it."""
    text = squeezed(plain(heading[:200]).replace("£", "gbp").replace("€", "eur").replace("$", "usd"))
    name = text.rstrip("0123456789")
    return name, text[len(name) :]


@cache
def _listed_headings() -> dict[str, _Listed]:
    """Returns the headings of headings.toml, by their comparable form."""
    known = tomllib.loads(files(__package__).joinpath("headings.toml").read_text(encoding="utf-8"))
    listed = {}
    for field, headings in known.items():
        for rank, heading in enumerate(headings):
            name, _ = _name_and_number(heading)
            listed[name] = _Listed(field, rank)
    return listed


def field_columns(header: list[str]) -> dict[str, list[FieldColumn]]:
    """Returns the columns of each field that a header names, the preferred first. The charge is not among them."""
    found = []
    for position, heading in enumerate(header):
        name, number = _name_and_number(heading)
        listed = _listed_headings().get(name)
        if listed and listed.field not in _AMOUNT_FIELDS:
            found.append((listed.rank, listed.field, FieldColumn(position, number)))
    columns = defaultdict(list)
    for _, field, column in sorted(found):
        columns[field].append(column)
    return dict(columns)


def _amount_column(position: int, text: str) -> AmountColumn | None:
    """Returns the column under a heading, if it may hold the charge."""
    if not text or is_rate(text):
        return None
    name, _ = _name_and_number(text)
    listed = _listed_headings().get(name)
    heading = read_amount_heading(text)
    if not listed:
        return AmountColumn(position, heading, rank=None) if heading else None
    if listed.field not in _AMOUNT_FIELDS:
        return None
    heading = heading or AmountHeading("", Basis.PLAIN, names_apc=False, is_vague=False)
    heading = heading._replace(currency=_AMOUNT_FIELDS[listed.field], is_vague=False)
    return AmountColumn(position, heading, rank=(list(_AMOUNT_FIELDS).index(listed.field), listed.rank))


def amount_columns(header: list[str]) -> list[AmountColumn]:
    """Returns every column that may hold the charge. If there are several and all are vague, it returns none."""
    found = [_amount_column(position, text) for position, text in enumerate(header)]
    columns = [column for column in found if column]
    if len(columns) > 1 and all(column.heading.is_vague for column in columns):
        return []
    return columns


def _is_data(cell: str) -> bool:
    """Tells whether a cell holds a DOI or an amount, which a header would not."""
    is_numbered_heading = cell.upper().startswith("APC")  # "APC 2024" has the shape of "USD 2024"
    return bool(_DOI.fullmatch(cell)) or (is_amount(cell) and not is_numbered_heading)


def header_score(row: list[str]) -> int:
    """Counts the fields that a row names, or returns 0 if it cannot be the header of a sheet of charges."""
    amounts = amount_columns(row)
    fields = field_columns(row)
    if not amounts:
        return 0
    if not fields and all(column.heading.is_vague for column in amounts):
        return 0
    if any(map(_is_data, row)) and not fields.keys() & _ONLY_IN_HEADERS:
        return 0
    currencies = {column.heading.currency for column in amounts}
    return len(fields) + len(currencies)
