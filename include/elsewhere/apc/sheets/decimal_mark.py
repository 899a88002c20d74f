"""What a point and a comma mean in a column of amounts, decided once from all its cells."""

from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from elsewhere.apc.currencies import greatest_charge, least_charge
from elsewhere.apc.money import DECIMAL_MARKS, readings
from elsewhere.errors import InputError

_RARE = 20  # a cell that is contradicted by this many others is a slip, and no reason to refuse the sheet


class AmbiguousAmounts(InputError):
    """A column does not show whether 1.650 is over a thousand or under two."""

    def __init__(self, finding: str) -> None:
        self.finding = finding
        super().__init__(f"{finding} Say which mark stands before the cents, with --decimal-mark point or comma.")


class Cell(NamedTuple):
    row: int
    place: str  # file, row and heading, for a message
    value: object
    currency: str


class DecimalMark(NamedTuple):
    mark: str
    slips: frozenset[int] = frozenset()  # the rows whose amounts stay unknown


class _TwoWay(NamedTuple):
    """A cell with three digits after its only mark."""

    cell: Cell
    amounts: dict[str, Decimal]
    currency: str

    def is_thousands(self, mark: str) -> bool:
        return abs(self.amounts[mark]) == max(map(abs, self.amounts.values()))

    def is_too_small(self, mark: str) -> bool:
        return not self.is_thousands(mark) and abs(self.amounts[mark]) < least_charge(self.currency)

    def is_too_large(self, mark: str) -> bool:
        return abs(self.amounts[mark]) > greatest_charge(self.currency)

    def refusal(self) -> AmbiguousAmounts:
        ways = " or ".join(f"{amount:.2f} with a decimal {mark}" for mark, amount in self.amounts.items())
        text = str(self.cell.value).strip()
        return AmbiguousAmounts(f'{self.cell.place}: "{text}" could be {ways}, and its column does not settle it.')


def _evidence(cells: Iterable[Cell]) -> tuple[Counter[str], list[_TwoWay]]:
    """How many cells can be read with one mark only, and the cells whose amount depends on the mark."""
    proofs: Counter[str] = Counter()
    two_way = []
    for cell in cells:
        amounts, named = readings(cell.value)
        if len(amounts) == 1:
            proofs.update(amounts.keys())
        elif len(set(amounts.values())) > 1:
            two_way.append(_TwoWay(cell, amounts, named or cell.currency))
    return proofs, two_way


def infer_decimal_mark(cells: Iterable[Cell], stated: str = "") -> DecimalMark:
    """Three digits after a mark are thousands, unless the column's other cells have their cents after that mark.

    A column that leaves no doubt outranks `stated`, which is given for a whole workbook or inbox.
    """
    proofs, two_way = _evidence(cells)
    mark = max(DECIMAL_MARKS, key=lambda mark: (proofs[mark], sum(cell.is_thousands(mark) for cell in two_way)))
    too_small = [cell for cell in two_way if cell.is_too_small(mark)]
    if proofs and not too_small:
        return DecimalMark(mark)
    if stated:
        return DecimalMark(stated)
    if len(too_small) * _RARE > proofs[mark]:
        raise too_small[0].refusal()
    too_large = [cell for cell in two_way if cell.is_too_large(mark)]
    if not proofs and len(too_large) * 2 > len(two_way):
        raise too_large[0].refusal()
    return DecimalMark(mark, frozenset(cell.cell.row for cell in too_small))
