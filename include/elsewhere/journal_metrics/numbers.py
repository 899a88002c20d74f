"""A column of figures, whichever decimal mark it has."""

import math
import re
from collections import Counter
from collections.abc import Sequence

from elsewhere.sheets.reader import cell_value

_NUMBER = re.compile(r"(<?)([0-9]{0,9}(?:[.,][0-9]{1,20}){0,4})")
_SCIENTIFIC = re.compile(r"[0-9](?:[.,][0-9]{1,20})?[eE][+-]?0?[0-9]")
_MAY_BE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}(?:\1[0-9]{3})*")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}(?:\1[0-9]{3})*(?!\1)[.,][0-9]+")


def _digits(cell: object) -> tuple[bool, str]:
    """Whether it says "less than", and its digits and marks."""
    found = _NUMBER.fullmatch("".join(cell_value(cell).split()))
    return (bool(found[1]), found[2]) if found else (False, "")


def decimal_mark(cells: Sequence[object]) -> str:
    """Empty where every mark parts thousands. 1,234 alone is a decimal, since few figures of a journal are larger."""
    texts = [_digits(cell)[1] for cell in cells if isinstance(cell, str)]
    marked = [text for text in texts if not text.isdecimal() and text]
    proofs = Counter(re.sub(r"\d", "", text)[-1] for text in marked if not _MAY_BE_THOUSANDS.fullmatch(text))
    if proofs:
        return proofs.most_common(1)[0][0]
    has_hundreds = any(text.isdecimal() and int(text) >= 100 for text in texts)
    return "" if has_hundreds or not marked else re.sub(r"\d", "", marked[0])[-1]


def read_metric(cell: object, mark: str) -> float | None:
    """`<0.1` is taken for half of that. None if it is no figure."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell) if math.isfinite(cell) and cell >= 0 else None
    if scientific := _SCIENTIFIC.fullmatch(cell_value(cell)):
        return float(scientific[0].replace(",", "."))
    is_below, text = _digits(cell)
    marks = re.sub(r"\d", "", text)
    if _MAY_BE_THOUSANDS.fullmatch(text) and marks != mark:
        text = re.sub("[.,]", "", text)
    elif _GROUPED.fullmatch(text):
        text = text.replace(marks[0], "")
    elif len(marks) > 1 or not text:
        return None
    return float(text.replace(",", ".")) / (2 if is_below else 1)
