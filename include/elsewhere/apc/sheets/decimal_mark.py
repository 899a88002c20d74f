"""Decides whether a column of amounts has a decimal point or a decimal comma.

Alone, "1.650" could be over a thousand or under two. So the mark is decided once, from all the cells of the column.
"""

from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from elsewhere.apc.currencies import greatest_charge, least_charge
from elsewhere.apc.money import DECIMAL_MARKS, readings
from elsewhere.errors import InputError

_PROOFS_PER_SLIP = 20  # a cell that this many others contradict is a slip, and no reason to refuse the sheet


class AmbiguousAmounts(InputError):
    """A column does not show which mark it uses. `finding` is the message without the command line's remedy."""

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
    slips: frozenset[int] = frozenset()  # the rows that make no sense under this mark, whose amounts stay unknown


class _AmbiguousCell(NamedTuple):
    """A cell whose amount depends on the decimal mark, because three digits follow its only mark."""

    cell: Cell
    amounts: dict[str, Decimal]  # under each mark
    currency: str

    def is_thousands(self, mark: str) -> bool:
        """Tells whether this decimal mark gives the larger of the two readings."""
        return abs(self.amounts[mark]) == max(map(abs, self.amounts.values()))

    def is_too_small(self, mark: str) -> bool:
        return not self.is_thousands(mark) and abs(self.amounts[mark]) < least_charge(self.currency)

    def is_too_large(self, mark: str) -> bool:
        return abs(self.amounts[mark]) > greatest_charge(self.currency)

    def refusal(self) -> AmbiguousAmounts:
        ways = " or ".join(f"{amount:.2f} with a decimal {mark}" for mark, amount in self.amounts.items())
        text = str(self.cell.value).strip()
        return AmbiguousAmounts(f'{self.cell.place}: "{text}" could be {ways}, and its column does not settle it.')


def _evidence(cells: Iterable[Cell]) -> tuple[Counter[str], list[_AmbiguousCell]]:
    """Returns how many cells prove each mark by allowing no other, and the cells whose amount depends on the mark."""
    proofs: Counter[str] = Counter()
    ambiguous = []
    for cell in cells:
        amounts, currency_in_cell = readings(cell.value)
        if len(amounts) == 1:
            proofs.update(amounts.keys())
        elif len(set(amounts.values())) > 1:
            ambiguous.append(_AmbiguousCell(cell, amounts, currency_in_cell or cell.currency))
    return proofs, ambiguous


def infer_decimal_mark(cells: Iterable[Cell], stated: str = "") -> DecimalMark:
    """Returns a column's decimal mark. Raises AmbiguousAmounts if neither its cells nor `stated` settle it.

    Three digits after a mark are thousands, unless the column's other cells have their cents after that mark.
    A column that leaves no doubt outranks `stated`, since that is given for a whole workbook or inbox.
    """
    proofs, ambiguous = _evidence(cells)

    def support(mark: str) -> tuple[int, int]:
        return proofs[mark], sum(cell.is_thousands(mark) for cell in ambiguous)

    mark = max(DECIMAL_MARKS, key=support)
    too_small = [cell for cell in ambiguous if cell.is_too_small(mark)]
    if proofs and not too_small:
        return DecimalMark(mark)
    if stated:
        return DecimalMark(stated)
    if len(too_small) * _PROOFS_PER_SLIP > proofs[mark]:
        raise too_small[0].refusal()
    too_large = [cell for cell in ambiguous if cell.is_too_large(mark)]
    if not proofs and len(too_large) * 2 > len(ambiguous):  # thousands were a guess, and make most charges absurd
        raise too_large[0].refusal()
    return DecimalMark(mark, slips=frozenset(slip.cell.row for slip in too_small))
