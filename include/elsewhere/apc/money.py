"""Amounts as people write them. What is not plainly a number is unknown, never zero."""

import re
from decimal import ROUND_HALF_UP, Decimal

from elsewhere.apc.currencies import currency_code

PENNY = Decimal("0.01")
_MOST = 10**12
_UNIT = r"(£|€|(?:US)?\$|[A-Z]{3}|EUROS?)?"
_AMOUNT = re.compile(rf"([-−(]?){_UNIT}(-?)([0-9][0-9.,']*){_UNIT}\)?")
_NUMBERS = {
    "point": re.compile(r"(?:\d+|[1-9]\d{0,2}(?:[,']\d{3})+)(?:\.\d*)?"),
    "comma": re.compile(r"(?:\d+|[1-9]\d{0,2}(?:[.']\d{3})+)(?:,\d*)?"),
}
_AS_PYTHON = {"point": str.maketrans("", "", ",'"), "comma": str.maketrans(",", ".", ".'")}
DECIMAL_MARKS = tuple(_NUMBERS)


def in_pennies(amount: Decimal) -> Decimal | None:
    return amount.quantize(PENNY, ROUND_HALF_UP) if amount.is_finite() and -_MOST < amount < _MOST else None


def _tidied(cell: object) -> str:
    text = str(cell)[:60].upper().replace("’", "'")
    text = re.sub(r"(?<=\d)[.,][-–—]+", "", text)  # 1.650,- has no cents
    # A space may group thousands, but two numbers in a cell are not one.
    return re.sub(r"(?<!\d)\s+|\s+(?!\d)|\s(?=\d{3}(?!\d))", "", text)


def readings(cell: object) -> tuple[dict[str, Decimal], str]:
    """The amount under each decimal mark that the cell allows, and the currency if it names one."""
    numbers, currency = {}, ""
    if type(cell) in (int, float, Decimal):
        numbers = dict.fromkeys(DECIMAL_MARKS, Decimal(str(cell)))
    elif found := _AMOUNT.fullmatch(_tidied(cell)):
        sign, currency = "-" if found[1] or found[3] else "", currency_code(found[2] or found[5] or "")
        for mark, pattern in _NUMBERS.items():
            if pattern.fullmatch(found[4]):
                numbers[mark] = Decimal(sign + found[4].translate(_AS_PYTHON[mark]))
    amounts = {mark: amount for mark, number in numbers.items() if (amount := in_pennies(number)) is not None}
    return amounts, currency if amounts else ""


def read_amount(cell: object, mark: str = "point") -> tuple[Decimal | None, str]:
    """The amount, and the currency if the cell names one. `mark` matters only to a cell that reads both ways."""
    amounts, currency = readings(cell)
    return amounts.get(mark, next(iter(amounts.values()), None)), currency


def is_amount(cell: object) -> bool:
    return bool(readings(cell)[0])
