"""Which of a sheet's columns of amounts count, and in what order. They are never added together."""

from elsewhere.apc.money import is_amount
from elsewhere.apc.sheets.amount_headings import Basis, names_extra_charge
from elsewhere.apc.sheets.headings import AmountColumn, amount_columns
from elsewhere.sheets.reader import Sheet, cell_value


def _holds_only_words(sheet: Sheet, column: AmountColumn) -> bool:
    """As a column "APC" that says yes or no."""
    cells = [cell for row in sheet.rows if cell_value(cell := sheet.padded(row)[column.at])]
    return bool(cells) and not any(map(is_amount, cells))


def _in_listed_currencies(columns: list[AmountColumn]) -> list[AmountColumn]:
    """OpenAPC's `euro` and Jisc's pounds are final. Other money beside them is a part, or the price before exchange."""
    currencies = {column.heading.currency for column in columns if column.rank} - {""}
    return [column for column in columns if column.rank or column.heading.currency in currencies] if currencies else []


def _without_extras(columns: list[AmountColumn], header: list[str]) -> list[AmountColumn]:
    """Beside page charges, a sum that does not call itself the APC may include them."""
    if any(map(names_extra_charge, header)) and any(column.heading.names_apc for column in columns):
        return [column for column in columns if column.rank or column.heading.names_apc]
    return columns


def _without_totals(columns: list[AmountColumn]) -> list[AmountColumn]:
    """A total is the charge only beside a net amount or a price, or alone."""
    charged = {column.heading.currency for column in columns if column.heading.basis < Basis.TOTAL}
    return [
        column for column in columns if column.heading.basis != Basis.TOTAL or column.heading.currency not in charged
    ]


def preferred_amounts(sheet: Sheet, has_currency_column: bool, currency: str) -> list[AmountColumn]:
    """The preferred first. A row whose cell is blank falls to the next."""
    columns = amount_columns(sheet.header)
    columns = [column for column in columns if not column.heading.is_vague] or columns
    columns = [column for column in columns if not _holds_only_words(sheet, column)] or columns
    columns = _in_listed_currencies(columns) or columns
    columns = _without_totals(_without_extras(columns, sheet.header))

    def order(column: AmountColumn) -> tuple[object, ...]:
        named = column.heading.currency
        has_own_currency = bool(named) or has_currency_column
        return (
            not (has_own_currency or currency),
            named == "GBP",  # pounds are kept anyway, beside what was paid
            column.heading.basis,
            not has_own_currency,
            column.rank is None,
            column.rank,
            named != "EUR",
            not named,
            not column.heading.names_apc,
        )

    return sorted(columns, key=order)
