"""One table of charges: where its fields are, and how its amounts are written."""

import re
from collections.abc import Iterator
from typing import Any

from elsewhere.apc.currencies import currency_code
from elsewhere.apc.money import is_amount
from elsewhere.apc.sheets.decimal_mark import Cell, DecimalMark, infer_decimal_mark
from elsewhere.apc.sheets.headings import field_columns
from elsewhere.apc.sheets.preference import preferred_amounts
from elsewhere.sheets.reader import Sheet, cell_text, cell_value, row_place

_IN_POUNDS = ("additional_costs", "coaf")
_TOTAL = re.compile(
    r"(?:grand |sub-?)?(?:total(?:s|e|es)?|sum|count|(?:gesamt|zwischen|end)?summe|(?:ins)?gesamt|gesamtbetrag"
    r"|somme|suma|somma)\b[\W\d]*(?:(?:rows|records|manuscripts|g[eé]n[eé]rale?|complessivo|eur|euro)[\W\d]*)?$",
    re.I,
)


class Table:
    def __init__(self, file: str, sheet: Sheet, currency: str) -> None:
        """`currency` stands in where neither a heading, a row nor a cell names one."""
        self.file, self.sheet, self.currency = file, sheet, currency
        self.columns = field_columns(sheet.header)
        self.amounts = preferred_amounts(sheet, "currency" in self.columns, currency)
        self._describing = [at for places in self.columns.values() for at, _ in places]

    @property
    def names_articles(self) -> bool:
        return bool(self.columns.keys() & {"doi", "pmid", "pmcid", "title"})

    def numbered_rows(self) -> Iterator[tuple[int, list[Any]]]:
        return ((number, self.sheet.padded(row)) for number, row in self.sheet.numbered())

    def taken_for(self) -> dict[str, str]:
        """Each heading's field, which is empty if the column is not used."""
        taken = {at: field for field, places in self.columns.items() for at, _ in places}
        for at, heading, _ in self.amounts:
            taken[at] = f"amount in {heading.currency}" if heading.currency else "amount"
        return {heading: taken.get(at, "") for at, heading in enumerate(self.sheet.header) if heading}

    def row_currency(self, cells: list[Any]) -> str:
        """What the row's own column of currencies says."""
        return next(filter(None, (cell_value(cells[at]) for at, _ in self.columns.get("currency", ()))), "")

    def why_not_data(self, cells: list[Any]) -> str:
        texts = [text for text in map(cell_text, cells) if text]
        if not any(cell_value(cells[at]) for at in (*self._describing, *(column.at for column in self.amounts))):
            return "It is blank in every column that the ledger reads."
        if texts == list(filter(None, self.sheet.header)):
            return "It repeats the header."
        telling = {name for name, places in self.columns.items() if any(cell_text(cells[at]) for at, _ in places)}
        is_lone_amount = bool(self.columns) and not telling
        is_labelled = bool(_TOTAL.match(texts[0]))
        if is_lone_amount or (is_labelled and (len(telling - {"currency"}) < 2 or all(map(is_amount, texts[1:])))):
            return "It is a total."
        return "It has one filled cell, and is taken for a note." if len(texts) == 1 and self.columns else ""

    def decimal_marks(self, rows: list[tuple[int, list[Any]]], stated: str) -> dict[int, DecimalMark]:
        """For each column of money, from the rows that are payments."""
        currencies = {column.at: column.heading.currency for column in self.amounts}
        currencies |= {at: "GBP" for name in _IN_POUNDS for at, _ in self.columns.get(name, ())}

        def cells_under(at: int) -> Iterator[Cell]:
            for number, cells in rows:
                place = f'{row_place(self.file, self.sheet.name, number)}, under "{self.sheet.header[at]}"'
                currency = currencies[at] or currency_code(self.row_currency(cells)) or self.currency
                yield Cell(number, place, cells[at], currency)

        return {at: infer_decimal_mark(cells_under(at), stated) for at in currencies}
