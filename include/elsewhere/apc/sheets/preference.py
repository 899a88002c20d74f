"""Chooses which of a sheet's columns of amounts count, and in what order. They are never added together."""

from elsewhere.apc.money import is_amount
from elsewhere.apc.sheets.amount_headings import Basis, names_extra_charge
from elsewhere.apc.sheets.headings import AmountColumn, amount_columns
from elsewhere.sheets.reader import Sheet, cell_value


def _holds_only_words(sheet: Sheet, column: AmountColumn) -> bool:
    """Tells whether a column has entries but no amount, like a column "APC" that says yes or no."""
    cells = [sheet.padded(row)[column.position] for row in sheet.rows]
    filled = [cell for cell in cells if cell_value(cell)]
    return bool(filled) and not any(map(is_amount, filled))


def _in_listed_currencies(columns: list[AmountColumn]) -> list[AmountColumn]:
    """Keeps the listed columns and those in their currencies, if a listed heading names a currency.

    OpenAPC's `euro` and Jisc's pounds are final. Other money beside them is a part, or the price before exchange.
    """
    currencies = {column.heading.currency for column in columns if column.is_listed} - {""}
    if not currencies:
        return columns
    return [column for column in columns if column.is_listed or column.heading.currency in currencies]


def _without_extras(columns: list[AmountColumn], header: list[str]) -> list[AmountColumn]:
    """Drops the sums that may include page charges and the like, if the sheet has those and also names the APC."""
    if any(map(names_extra_charge, header)) and any(column.heading.names_apc for column in columns):
        return [column for column in columns if column.is_listed or column.heading.names_apc]
    return columns


def _without_totals(columns: list[AmountColumn]) -> list[AmountColumn]:
    """Drops a total if its currency also has a gross or a plain amount, which is nearer to the charge."""
    have_better = {column.heading.currency for column in columns if column.heading.basis < Basis.TOTAL}
    return [
        column
        for column in columns
        if column.heading.basis != Basis.TOTAL or column.heading.currency not in have_better
    ]


def preferred_amounts(sheet: Sheet, has_currency_column: bool, default_currency: str) -> list[AmountColumn]:
    """Returns the columns to take the charge from, the best first. A row whose cell is blank falls to the next."""
    columns = amount_columns(sheet.header)
    # Neither of these two may leave the sheet without any column.
    columns = [column for column in columns if not column.heading.is_vague] or columns
    columns = [column for column in columns if not _holds_only_words(sheet, column)] or columns
    columns = _in_listed_currencies(columns)
    columns = _without_extras(columns, sheet.header)
    columns = _without_totals(columns)

    def drawbacks(column: AmountColumn) -> tuple[object, ...]:
        """Lists what speaks against a column, the weightiest first."""
        currency = column.heading.currency
        sheet_gives_currency = bool(currency) or has_currency_column
        return (
            not (sheet_gives_currency or default_currency),
            currency == "GBP",  # pounds are kept anyway, beside what was paid
            column.heading.basis,
            not sheet_gives_currency,
            not column.is_listed,
            column.rank,
            currency != "EUR",
            not currency,
            not column.heading.names_apc,
        )

    return sorted(columns, key=drawbacks)
