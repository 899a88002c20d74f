"""Which row of a sheet is its header, and which field each heading names."""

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

Columns = dict[str, list[tuple[int, str]]]  # field -> its columns, the preferred first, each with its heading's number

_AMOUNT_FIELDS = {"amount": "", "EUR": "EUR", "USD": "USD", "GBP": "GBP"}  # with their currencies, the preferred first
_NEVER_VALUES = {"doi", "title", "period", "publisher"}  # unlike "EUR", "APC" or "Journal", which cells hold too
_DOI = re.compile(r"(?:\S*doi\S*?\s?)?10\.\d{4,}/\S+", re.I)


class AmountColumn(NamedTuple):
    at: int
    heading: AmountHeading
    rank: tuple[int, int] | None  # its place in headings.toml, if it is listed there


def _name_and_number(text: str) -> tuple[str, str]:
    text = squeezed(plain(text[:200]).replace("£", "gbp").replace("€", "eur").replace("$", "usd"))
    name = text.rstrip("0123456789")
    return name, text[len(name) :]


@cache
def _listed() -> dict[str, tuple[int, str]]:
    known = tomllib.loads(files(__package__).joinpath("headings.toml").read_text(encoding="utf-8"))
    return {
        _name_and_number(label)[0]: (rank, name) for name, labels in known.items() for rank, label in enumerate(labels)
    }


def field_columns(header: list[str]) -> Columns:
    """All but the charge itself."""
    named = enumerate(map(_name_and_number, header))
    found = [(*_listed()[name], at, number) for at, (name, number) in named if name in _listed()]
    columns = defaultdict(list)
    for _, field, at, number in sorted(found):
        if field not in _AMOUNT_FIELDS:
            columns[field].append((at, number))
    return dict(columns)


def amount_columns(header: list[str]) -> list[AmountColumn]:
    """Every column that may hold the charge."""
    columns = []
    for at, text in enumerate(header):
        if not text or is_rate(text):
            continue
        rank, field = _listed().get(_name_and_number(text)[0], (0, ""))
        heading = read_amount_heading(text)
        if field in _AMOUNT_FIELDS:
            heading = heading or AmountHeading("", Basis.PLAIN, names_apc=False, is_vague=False)
            listed = heading._replace(currency=_AMOUNT_FIELDS[field], is_vague=False)
            columns.append(AmountColumn(at, listed, (list(_AMOUNT_FIELDS).index(field), rank)))
        elif heading and not field:
            columns.append(AmountColumn(at, heading, None))
    clear = [column for column in columns if not column.heading.is_vague]
    return columns if clear or len(columns) == 1 else []


def _is_data(cell: str) -> bool:
    is_numbered_heading = cell.upper().startswith("APC")  # "APC 2024" has the shape of "USD 2024"
    return bool(_DOI.fullmatch(cell)) or (is_amount(cell) and not is_numbered_heading)


def header_score(row: list[str]) -> int:
    """How many fields a row names, or 0 if it cannot be the header of a sheet of charges."""
    amounts, fields = amount_columns(row), field_columns(row)
    if not amounts or (not fields and all(column.heading.is_vague for column in amounts)):
        return 0
    holds_data = any(map(_is_data, row))
    if holds_data and not fields.keys() & _NEVER_VALUES:
        return 0
    return len(fields) + len({column.heading.currency for column in amounts})
