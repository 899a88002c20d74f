"""Reads amounts of money as people write them. What is not plainly a number is unknown, and never zero."""

import re
from decimal import ROUND_HALF_UP, Decimal

from elsewhere.apc.currencies import currency_code

PENNY = Decimal("0.01")
_TOO_LARGE = 10**12
_UNIT = r"£|€|(?:US)?\$|[A-Z]{3}|EUROS?"
_AMOUNT = re.compile(
    r"(?P<sign_before_unit>[-−(]?)"  # accountants write a negative amount in brackets
    rf"(?P<unit_before>{_UNIT})?"
    r"(?P<sign_after_unit>-?)"
    r"(?P<digits>[0-9][0-9.,']*)"
    rf"(?P<unit_after>{_UNIT})?\)?"
)
# How a number looks under each decimal mark, and how to turn it into one that Python reads.
_NUMBERS = {
    "point": re.compile(r"(?:\d+|[1-9]\d{0,2}(?:[,']\d{3})+)(?:\.\d*)?"),
    "comma": re.compile(r"(?:\d+|[1-9]\d{0,2}(?:[.']\d{3})+)(?:,\d*)?"),
}
_AS_PYTHON = {"point": str.maketrans("", "", ",'"), "comma": str.maketrans(",", ".", ".'")}
DECIMAL_MARKS = tuple(_NUMBERS)


def in_pennies(amount: Decimal) -> Decimal | None:
    """Rounds an amount to two decimals. Returns None for one that is not finite, or is a trillion or more."""
    if amount.is_finite() and -_TOO_LARGE < amount < _TOO_LARGE:
        return amount.quantize(PENNY, ROUND_HALF_UP)
    return None


def _tidied(cell: object) -> str:
    """Returns a cell's text in capitals, without the spaces and dashes that do not change the amount."""
    text = str(cell)[:60].upper().replace("’", "'")
    text = re.sub(r"(?<=\d)[.,][-–—]+", "", text)  # 1.650,- has no cents
    # A space may group thousands, but two numbers in a cell are not one.
    return re.sub(r"(?<!\d)\s+|\s+(?!\d)|\s(?=\d{3}(?!\d))", "", text)


def _numbers_in(cell: object) -> tuple[dict[str, Decimal], str]:
    """Returns a cell's unrounded number under each decimal mark that it allows, and the currency that it names."""
    if type(cell) in (int, float, Decimal):  # not isinstance, to which True is a number
        return dict.fromkeys(DECIMAL_MARKS, Decimal(str(cell))), ""
    found = _AMOUNT.fullmatch(_tidied(cell))
    if not found:
        return {}, ""
    sign = "-" if found["sign_before_unit"] or found["sign_after_unit"] else ""
    numbers = {
        mark: Decimal(sign + found["digits"].translate(_AS_PYTHON[mark]))
        for mark, pattern in _NUMBERS.items()
        if pattern.fullmatch(found["digits"])
    }
    return numbers, currency_code(found["unit_before"] or found["unit_after"] or "")


def readings(cell: object) -> tuple[dict[str, Decimal], str]:
    """Returns a cell's amount under each decimal mark that it allows, and its currency if it names one.

    "1.650" is 1.65 with a decimal point and 1650 with a decimal comma, while "1,650.00" allows only the point.
    """
    numbers, currency = _numbers_in(cell)
    amounts = {}
    for mark, number in numbers.items():
        amount = in_pennies(number)
        if amount is not None:
            amounts[mark] = amount
    return amounts, currency if amounts else ""


def read_amount(cell: object, mark: str = "point") -> tuple[Decimal | None, str]:
    """Returns a cell's amount, and its currency if it names one. `mark` decides only a cell that reads both ways."""
    amounts, currency = readings(cell)
    if mark in amounts:
        return amounts[mark], currency
    return next(iter(amounts.values()), None), currency


def is_amount(cell: object) -> bool:
    amounts, _ = readings(cell)
    return bool(amounts)
