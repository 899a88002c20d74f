"""Amounts as people write them. What is not plainly a number is unknown, never zero."""

import re
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal

PENNY = Decimal("0.01")
_MOST = 10**12
_SIGNS = {"£": "GBP", "€": "EUR", "$": "USD", "US$": "USD", "EURO": "EUR", "EUROS": "EUR", "POUNDS": "GBP"}
_UNIT = r"(£|€|(?:US)?\$|[A-Z]{3}|EUROS?)?"
_AMOUNT = re.compile(rf"([-−(]?){_UNIT}(-?)([0-9][0-9.,']*){_UNIT}\)?")
_POINT = re.compile(r"(?:\d+|[1-9]\d{0,2}(?:[,']\d{3})+)(?:\.\d*)?")
_COMMA = re.compile(r"(?:\d+|[1-9]\d{0,2}(?:[.']\d{3})+)(?:,\d*)?")


def currency_code(text: str) -> str:
    text = _SIGNS.get(text.strip().upper(), text.strip().upper())
    return text if re.fullmatch("[A-Z]{3}", text) else ""


def in_pennies(amount: Decimal) -> Decimal | None:
    return amount.quantize(PENNY, ROUND_HALF_UP) if amount.is_finite() and -_MOST < amount < _MOST else None


def has_decimal_commas(cells: Iterable[object]) -> bool:
    """Decided for the whole sheet, since 1.250 can be read both ways."""
    marks = [found[1] for cell in cells if isinstance(cell, str) and (found := re.search(r"([.,])\d\d?\D*$", cell))]
    return marks.count(",") > marks.count(".")


def read_amount(cell: object, decimal_commas: bool = False) -> tuple[Decimal | None, str]:
    """The amount, and the currency if the cell names one."""
    if type(cell) in (int, float, Decimal):
        return in_pennies(Decimal(str(cell))), ""
    # A space may group thousands, but two numbers in a cell are not one.
    text = re.sub(r"(?<!\d)\s+|\s+(?!\d)|\s(?=\d{3}(?!\d))", "", str(cell)[:60].upper())
    if not (found := _AMOUNT.fullmatch(text)):
        return None, ""
    for commas in (decimal_commas, not decimal_commas):
        if (_COMMA if commas else _POINT).fullmatch(found[4]):
            number = Decimal(re.sub("[.']" if commas else "[,']", "", found[4]).replace(",", "."))
            return in_pennies(-number if found[1] or found[3] else number), currency_code(found[2] or found[5] or "")
    return None, ""
