"""What became of a sheet, in words for the terminal and for the upload page."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from decimal import Decimal

from elsewhere.apc.documents import Fields
from elsewhere.apc.sheets.reader import Charges
from elsewhere.text.plain import counted


def headline(charges: Charges) -> str:
    return f"{charges.file}: {counted(len(charges.records), 'record')} in {counted(charges.rows, 'row')}."


def row_account(charges: Charges) -> list[tuple[int, str]]:
    """The counts add up to the sheet's rows."""
    kinds = Counter(remark.kind for remark in charges.remarks)
    others = {
        "unknown_amount": "with an unknown amount: stored, and in no total",
        "not_data": "blank, headers, totals or notes",
        "bad_row": "unreadable, and not stored",
    }
    known = (len(charges.records) - kinds["unknown_amount"], "with an amount")
    return [known, *((kinds[kind], words) for kind, words in others.items() if kinds[kind])]


def sums(payments: Iterable[Fields]) -> str:
    totals: dict[str, Decimal] = defaultdict(Decimal)
    for payment in payments:
        if payment["amount"] is not None:
            totals[payment["currency"]] += payment["amount"]
    return " and ".join(f"{currency} {total:,.2f}" for currency, total in sorted(totals.items())) or "no known amount"
