"""The cells of one payment as values, with an account of those that cannot be read."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from elsewhere.apc.currencies import currency_code
from elsewhere.apc.money import read_amount
from elsewhere.apc.sheets.amount_headings import Basis
from elsewhere.apc.sheets.decimal_mark import DecimalMark
from elsewhere.apc.sheets.tables import Table
from elsewhere.sheets.reader import cell_text, cell_value
from elsewhere.text.dates import read_period
from elsewhere.text.headings import squeezed
from elsewhere.text.plain import plain

Money = tuple[Decimal, str]


def _answers(yes: str, no: str) -> dict[str, bool]:
    return dict.fromkeys(yes.split(), True) | dict.fromkeys(no.split(), False)


YES_OR_NO = _answers("yes y true t 1 ja j wahr oui vrai si verdadero vero", "no n false f 0 nein falsch non faux falso")
HYBRID_OR_NOT = YES_OR_NO | _answers(
    "hybrid hybridoa hybride hibrido hibrida ibrido ibrida",
    "gold goldoa oa fulloa fullyoa pureoa fullopen fullopenaccess",
)


def _agreed_currency(in_cell: str, expected: str) -> str:
    """Empty if the cell names another currency than its column or row does. `$` is any dollar."""
    if not in_cell or (in_cell == "USD" and expected.endswith("D")):
        return expected
    return in_cell if expected in ("", in_cell) else ""


class Row:
    def __init__(self, table: Table, number: int, cells: list[Any], order: str, marks: dict[int, DecimalMark]) -> None:
        self._table, self._number, self._all_cells, self._order, self._marks = table, number, cells, order, marks
        self._cells = {
            name: [(at, suffix, cells[at]) for at, suffix in places if cell_value(cells[at])]
            for name, places in table.columns.items()
        }
        self._unread: list[str] = []
        self._unread_amounts: list[str] = []
        self.without_currency = ""  # an amount that lacks nothing else

    def _quoted(self, at: int) -> str:
        return f'"{plain(cell_text(self._all_cells[at]))[:60]}" under "{self._table.sheet.header[at]}"'

    def numbered(self, name: str) -> dict[str, str]:
        return {number or "1": plain(cell_text(cell)) for _, number, cell in self._cells.get(name, [])[::-1]}

    def texts(self, name: str) -> list[str]:
        return [plain(cell_text(cell)) for _, _, cell in self._cells.get(name, ())]

    def text(self, name: str) -> str:
        return next(iter(self.texts(name)), "")

    def read(self, name: str, parse: Callable[[Any], Any], complaint: str = "cannot be read") -> Any:
        for at, _, cell in self._cells.get(name, ()):
            if (value := parse(cell)) not in (None, "", []):
                return value
            self._unread.append(f"{self._quoted(at)} {complaint}")
        return None

    def day(self, name: str) -> str | None:
        period: str | None = self.read(name, lambda cell: read_period(cell, self._order))
        return period

    def switch(self, name: str, answers: dict[str, bool] = YES_OR_NO) -> bool | None:
        answer: bool | None = self.read(
            name, lambda cell: answers.get(squeezed(cell_text(cell))), "is neither yes nor no"
        )
        return answer

    def _money(self, at: int, named: str, faults: list[str]) -> Money | None:
        """`named` is the currency as the heading or the row gives it."""
        mark, slips = self._marks[at]
        amount, in_cell = read_amount(self._all_cells[at], mark)
        stand_in = self._table.currency
        currency = _agreed_currency(in_cell, currency_code(named) if named else stand_in)
        currency = currency or ("" if named else in_cell)
        if self._number in slips:
            faults.append(f"{self._quoted(at)} has three digits after its column's decimal {mark}")
        elif amount is not None and currency:
            return amount, currency
        else:
            faults.append(f"{self._quoted(at)} is no amount in a known currency")
            if amount is not None and not named:
                self.without_currency = self._quoted(at)
        return None

    def pounds(self, name: str) -> Decimal | None:
        for at, _, _ in self._cells.get(name, ()):
            if money := self._money(at, "GBP", self._unread):
                return money[0]
        return None

    def charge(self) -> tuple[Money | None, Decimal | None]:
        """What was paid, and the same in pounds if a column gives those."""
        paid, pounds = None, None
        for at, heading, _ in self._table.amounts:
            is_pounds = heading.currency == "GBP"
            is_wanted = pounds is None if is_pounds else paid is None
            is_net_of_paid = heading.basis == Basis.NET and paid is not None
            if not is_wanted or is_net_of_paid or not cell_value(self._all_cells[at]):
                continue
            named = heading.currency or self._table.row_currency(self._all_cells)
            if money := self._money(at, named, self._unread_amounts):
                paid = paid or money
                pounds = money[0] if is_pounds else pounds
        return paid, pounds

    def remarks(self, has_amount: bool) -> list[tuple[str, str]]:
        """The kind and the message of each, once the row has been read."""
        faults = [*self._unread, *self._unread_amounts] if has_amount else self._unread
        remarks = [("bad_cell", f"{fault}, and counts as unknown. Correct it.") for fault in faults]
        if not has_amount:
            seen = next(iter(self._unread_amounts), "It has no amount")
            remarks.append(("unknown_amount", f"{seen}. It is in no total until one is given."))
        return remarks
