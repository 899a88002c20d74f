"""Says what became of a sheet's rows, in words for the terminal and for the upload page."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from decimal import Decimal

from elsewhere.apc.documents import Fields
from elsewhere.apc.sheets.reader import Charges
from elsewhere.text.plain import counted

# The kinds of remark that mean a row adds nothing to the totals, in the words of the account.
_ROWS_WITHOUT_AMOUNT = {
    "unknown_amount": "with an unknown amount: stored, and in no total",
    "not_data": "blank, headers, totals or notes",
    "bad_row": "unreadable, and not stored",
}


def headline(charges: Charges) -> str:
    return f"{charges.file}: {counted(len(charges.records), 'record')} in {counted(charges.rows, 'row')}."


def row_account(charges: Charges) -> list[tuple[int, str]]:
    """Returns how many rows met each fate, with the words for it. The counts add up to the sheet's rows."""
    kinds = Counter(remark.kind for remark in charges.remarks)
    with_amount = len(charges.records) - kinds["unknown_amount"]
    others = [(kinds[kind], words) for kind, words in _ROWS_WITHOUT_AMOUNT.items() if kinds[kind]]
    return [(with_amount, "with an amount"), *others]


def sums(payments: Iterable[Fields]) -> str:
    """Writes the payments' total in each currency, like "EUR 1,200.00 and GBP 900.00"."""
    totals: dict[str, Decimal] = defaultdict(Decimal)
    for payment in payments:
        if payment["amount"] is not None:
            totals[payment["currency"]] += payment["amount"]
    return " and ".join(f"{currency} {total:,.2f}" for currency, total in sorted(totals.items())) or "no known amount"
