"""Reads the numbers in a column of metrics, whichever decimal mark it uses.

"1,234" may be a decimal or a thousand and more. `decimal_mark` settles that once, from the whole column.
"""

import math
import re
from collections import Counter
from collections.abc import Sequence

from elsewhere.sheets.reader import cell_value

_NUMBER = re.compile(r"(?P<less_than><?)(?P<number>[0-9]{0,9}(?:[.,][0-9]{1,20}){0,4})")
_SCIENTIFIC = re.compile(r"[0-9](?:[.,][0-9]{1,20})?[eE][+-]?0?[0-9]")
# "1,234" and "1.234.567"
_MAY_BE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}(?:\1[0-9]{3})*")
# "1,234.5" and "1.234,5"
_THOUSANDS_AND_DECIMALS = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}(?:\1[0-9]{3})*(?!\1)[.,][0-9]+")


def _number_in(cell: object) -> tuple[str, bool]:
    """Returns a cell's number as written, and whether "<" precedes it. The text is empty if the cell is no number."""
    without_spaces = "".join(cell_value(cell).split())
    found = _NUMBER.fullmatch(without_spaces)
    if not found:
        return "", False
    return found["number"], bool(found["less_than"])


def _separators(number: str) -> str:
    """Returns the points and commas of a number, in their order."""
    return re.sub(r"\d", "", number)


def decimal_mark(cells: Sequence[object]) -> str:
    """Returns a column's decimal mark, or an empty string if its points and commas all separate thousands.

    A number like 3,25 proves the mark. If all are like 1,234, they are taken for decimals, because few metrics reach a
    thousand. The exception is a column that also has whole numbers in the hundreds.
    """
    numbers = [_number_in(cell)[0] for cell in cells if isinstance(cell, str)]
    with_separators = [number for number in numbers if number and not number.isdecimal()]
    if not with_separators:
        return ""
    proofs = Counter(_separators(number)[-1] for number in with_separators if not _MAY_BE_THOUSANDS.fullmatch(number))
    if proofs:
        commonest, _ = proofs.most_common(1)[0]
        return commonest
    has_hundreds = any(number.isdecimal() and int(number) >= 100 for number in numbers)
    return "" if has_hundreds else _separators(with_separators[0])[-1]


def read_metric(cell: object, mark: str) -> float | None:
    """Returns the metric in a cell of a column whose decimal mark is `mark`, or None if it holds none.

    JCR writes its lowest values as `<0.1`, which is read as half of that.
    """
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell) if math.isfinite(cell) and cell >= 0 else None
    if scientific := _SCIENTIFIC.fullmatch(cell_value(cell)):
        return float(scientific[0].replace(",", "."))

    number, is_upper_bound = _number_in(cell)
    separators = _separators(number)
    if _MAY_BE_THOUSANDS.fullmatch(number) and separators != mark:
        number = re.sub("[.,]", "", number)
    elif _THOUSANDS_AND_DECIMALS.fullmatch(number):
        number = number.replace(separators[0], "")
    elif len(separators) > 1 or not number:
        return None
    value = float(number.replace(",", "."))
    return value / 2 if is_upper_bound else value
