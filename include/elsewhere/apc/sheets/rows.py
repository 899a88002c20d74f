"""Reads the cells of one payment as values, and keeps an account of those that cannot be read."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any, NamedTuple

from elsewhere.apc.currencies import currency_code
from elsewhere.apc.money import in_pennies, read_amount
from elsewhere.apc.sheets.amount_headings import Basis
from elsewhere.apc.sheets.decimal_mark import DecimalMark
from elsewhere.apc.sheets.headings import FieldColumn
from elsewhere.apc.sheets.tables import ChargeTable
from elsewhere.sheets.reader import cell_text, cell_value
from elsewhere.text.dates import read_period
from elsewhere.text.headings import squeezed
from elsewhere.text.plain import plain


class Money(NamedTuple):
    amount: Decimal
    currency: str


def _answers(yes: str, no: str) -> dict[str, bool]:
    return dict.fromkeys(yes.split(), True) | dict.fromkeys(no.split(), False)


YES_OR_NO = _answers("yes y true t 1 ja j wahr oui vrai si verdadero vero", "no n false f 0 nein falsch non faux falso")
HYBRID_OR_NOT = YES_OR_NO | _answers(
    "hybrid hybridoa hybride hibrido hibrida ibrido ibrida",
    "gold goldoa oa fulloa fullyoa pureoa fullopen fullopenaccess",
)


def _currency_of(in_cell: str, named: str, default: str) -> str:
    """Returns an amount's currency, or "" if it is unknown or the sheet contradicts itself.

    `in_cell` is the code that the amount's own cell gives, and `named` is what its heading or its row says.
    """
    expected = currency_code(named) if named else default
    is_some_dollar = in_cell == "USD" and expected.endswith("D")  # "$" is read as USD, but may be CAD or AUD
    if not in_cell or is_some_dollar:
        return expected
    if named and expected and in_cell != expected:
        return ""
    return in_cell


class PaymentRow:
    """One row of a table of charges, read field by field.

    A cell that cannot be read counts as empty and is noted, so ask for `remarks` after everything else.
    """

    def __init__(
        self, table: ChargeTable, number: int, cells: list[Any], date_order: str, marks: dict[int, DecimalMark]
    ) -> None:
        self._table = table
        self._number = number
        self._cells = cells
        self._date_order = date_order
        self._marks = marks
        self._faults: list[str] = []
        self._charge_faults: list[str] = []  # apart, since they may be why the row has no amount
        self.without_currency = ""  # quotes an amount that could have been read if a currency were known

    def _filled_columns(self, field: str) -> list[FieldColumn]:
        """Returns the columns of a field in which this row has something, the preferred first."""
        return [column for column in self._table.columns.get(field, ()) if cell_value(self._cells[column.position])]

    def _text_at(self, position: int) -> str:
        return plain(cell_text(self._cells[position]))

    def _quoted(self, position: int) -> str:
        return f'"{self._text_at(position)[:60]}" under "{self._table.sheet.header[position]}"'

    def texts_by_number(self, field: str) -> dict[str, str]:
        """Returns a field's texts by the number in their heading, which pairs "Funder (2)" with "Grant (2)"."""
        texts: dict[str, str] = {}
        for column in self._filled_columns(field):
            texts.setdefault(column.number or "1", self._text_at(column.position))
        return texts

    def texts(self, field: str) -> list[str]:
        return [self._text_at(column.position) for column in self._filled_columns(field)]

    def text(self, field: str) -> str:
        return next(iter(self.texts(field)), "")

    def read(self, field: str, parse: Callable[[Any], Any], complaint: str = "cannot be read") -> Any:
        """Returns the first value that `parse` makes of a field's cells, or None. Cells that give none are noted."""
        for column in self._filled_columns(field):
            value = parse(self._cells[column.position])
            if value not in (None, "", []):
                return value
            self._faults.append(f"{self._quoted(column.position)} {complaint}")
        return None

    def date(self, field: str) -> str | None:
        """Returns a field as a day, a month or a year."""
        period: str | None = self.read(field, lambda cell: read_period(cell, self._date_order))
        return period

    def yes_or_no(self, field: str, answers: dict[str, bool] = YES_OR_NO) -> bool | None:
        answer: bool | None = self.read(
            field, lambda cell: answers.get(squeezed(cell_text(cell))), "is neither yes nor no"
        )
        return answer

    def _money(self, position: int, named_currency: str, faults: list[str]) -> Money | None:
        """Reads a cell of money, or adds to `faults` why it cannot. `named_currency` is from the heading or the row."""
        mark, slips = self._marks[position]
        if self._number in slips:
            faults.append(f"{self._quoted(position)} has three digits after its column's decimal {mark}")
            return None
        amount, currency_in_cell = read_amount(self._cells[position], mark)
        if amount is not None:
            amount = in_pennies(amount)  # rounding may have carried it past the largest that the ledger reads
        currency = _currency_of(currency_in_cell, named_currency, self._table.default_currency)
        if amount is not None and currency:
            return Money(amount, currency)
        faults.append(f"{self._quoted(position)} is no amount in a known currency")
        if amount is not None and not named_currency:
            self.without_currency = self._quoted(position)
        return None

    def pounds(self, field: str) -> Decimal | None:
        """Returns the amount of a field that is always in pounds."""
        for column in self._filled_columns(field):
            if money := self._money(column.position, "GBP", self._faults):
                return money.amount
        return None

    def charge(self) -> tuple[Money | None, Decimal | None]:
        """Returns what was paid, and the same in pounds if given. Each is from the first column that can be read."""
        paid: Money | None = None
        pounds: Decimal | None = None
        for column in self._table.amounts:
            is_in_pounds = column.heading.currency == "GBP"
            is_known_already = pounds is not None if is_in_pounds else paid is not None
            # Pounds without tax are not the same sum as what was paid.
            is_net_of_paid = column.heading.basis == Basis.NET and paid is not None
            if is_known_already or is_net_of_paid or not cell_value(self._cells[column.position]):
                continue
            named_currency = column.heading.currency or self._table.row_currency(self._cells)
            if money := self._money(column.position, named_currency, self._charge_faults):
                paid = paid or money
                if is_in_pounds:
                    pounds = money.amount
        return paid, pounds

    def remarks(self, has_amount: bool) -> list[tuple[str, str]]:
        """Returns the kind and the message of each remark on what has been read of the row."""
        faults = [*self._faults, *self._charge_faults] if has_amount else self._faults
        remarks = [("bad_cell", f"{fault}, and counts as unknown. Correct it.") for fault in faults]
        if not has_amount:
            reason = self._charge_faults[0] if self._charge_faults else "It has no amount"
            remarks.append(("unknown_amount", f"{reason}. It is in no total until one is given."))
        return remarks
