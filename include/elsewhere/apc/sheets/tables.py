"""Describes one sheet of charges: where its fields are, which rows are payments, and how amounts are written."""

import re
from collections.abc import Iterator
from typing import Any

from elsewhere.apc.currencies import currency_code
from elsewhere.apc.money import is_amount
from elsewhere.apc.sheets.decimal_mark import Cell, DecimalMark, infer_decimal_mark
from elsewhere.apc.sheets.headings import field_columns
from elsewhere.apc.sheets.preference import preferred_amounts
from elsewhere.sheets.reader import Sheet, cell_text, cell_value, row_place

NumberedRow = tuple[int, list[Any]]  # a row's number in the sheet, and a cell for each heading

_FIELDS_IN_POUNDS = ("additional_costs", "coaf")
_TOTAL_LABEL = re.compile(
    r"(?:grand |sub-?)?(?:total(?:s|e|es)?|sum|count|(?:gesamt|zwischen|end)?summe|(?:ins)?gesamt|gesamtbetrag"
    r"|somme|suma|somma)\b[\W\d]*(?:(?:rows|records|manuscripts|g[eé]n[eé]rale?|complessivo|eur|euro)[\W\d]*)?$",
    re.I,
)


class ChargeTable:
    """A sheet whose columns have been recognised.

    `amounts` has the columns of the charge, the preferred first, and `columns` has those of every other field.
    `default_currency` stands in where neither a heading, a row nor a cell names one.
    """

    def __init__(self, file: str, sheet: Sheet, default_currency: str) -> None:
        self.file = file
        self.sheet = sheet
        self.default_currency = default_currency
        self.columns = field_columns(sheet.header)
        self.amounts = preferred_amounts(sheet, "currency" in self.columns, default_currency)
        self._used_positions = [column.position for columns in self.columns.values() for column in columns]
        self._used_positions += [column.position for column in self.amounts]

    @property
    def names_articles(self) -> bool:
        return bool(self.columns.keys() & {"doi", "pmid", "pmcid", "title"})

    def numbered_rows(self) -> Iterator[NumberedRow]:
        return ((number, self.sheet.padded(row)) for number, row in self.sheet.numbered())

    def fields_by_heading(self) -> dict[str, str]:
        """Returns what each heading was taken for, which is "" if its column is not used."""
        fields = {column.position: field for field, columns in self.columns.items() for column in columns}
        for column in self.amounts:
            currency = column.heading.currency
            fields[column.position] = f"amount in {currency}" if currency else "amount"
        return {heading: fields.get(position, "") for position, heading in enumerate(self.sheet.header) if heading}

    def row_currency(self, cells: list[Any]) -> str:
        """Returns what a row has under "Currency", or "" if it has nothing there."""
        for column in self.columns.get("currency", ()):
            if text := cell_value(cells[column.position]):
                return text
        return ""

    def why_not_data(self, cells: list[Any]) -> str:
        """Returns the reason why a row is no payment, or "" if it is one."""
        if not any(cell_value(cells[position]) for position in self._used_positions):
            return "It is blank in every column that the ledger reads."
        texts = [text for text in map(cell_text, cells) if text]
        if texts == [heading for heading in self.sheet.header if heading]:
            return "It repeats the header."
        if self._is_total(cells, texts):
            return "It is a total."
        if len(texts) == 1 and self.columns:
            return "It has one filled cell, and is taken for a note."
        return ""

    def _is_total(self, cells: list[Any], texts: list[str]) -> bool:
        """Tells whether a row sums up others: it has only amounts, or a label such as "Total" and little else."""
        filled_fields = {
            field
            for field, columns in self.columns.items()
            if any(cell_text(cells[column.position]) for column in columns)
        }
        if self.columns and not filled_fields:
            return True
        if not _TOTAL_LABEL.match(texts[0]):
            return False
        # The label itself fills one field. A row that fills more may be a payment for an article called "Count".
        return len(filled_fields - {"currency"}) < 2 or all(map(is_amount, texts[1:]))

    def decimal_marks(self, rows: list[NumberedRow], stated: str) -> dict[int, DecimalMark]:
        """Returns the decimal mark of each column of money, by its position. `rows` are those that are payments."""
        currencies = {column.position: column.heading.currency for column in self.amounts}
        for field in _FIELDS_IN_POUNDS:
            currencies |= {column.position: "GBP" for column in self.columns.get(field, ())}
        return {
            position: infer_decimal_mark(self._cells_under(position, currency, rows), stated)
            for position, currency in currencies.items()
        }

    def _cells_under(self, position: int, column_currency: str, rows: list[NumberedRow]) -> Iterator[Cell]:
        for number, cells in rows:
            place = f'{row_place(self.file, self.sheet.name, number)}, under "{self.sheet.header[position]}"'
            currency = column_currency or currency_code(self.row_currency(cells)) or self.default_currency
            yield Cell(number, place, cells[position], currency)
