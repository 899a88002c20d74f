"""Finds the amounts that were read and are counted, but are hard to believe."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from elsewhere.apc.currencies import greatest_charge, least_charge

Place = tuple[str, int]  # sheet and row
_ADVICE = "Check the currency, the column and the decimal mark, and if one is wrong import the sheet again."


def _charges_by_currency(payments: dict[Place, dict[str, Any]]) -> dict[str, list[tuple[Decimal, Place]]]:
    """Returns the size and the place of each charge, in the currency that the ledger counts it in."""
    charges = defaultdict(list)
    for place, payment in payments.items():
        currency = "GBP" if "amount_gbp" in payment else payment.get("currency", "")
        amount = payment.get("amount_gbp", payment.get("amount"))
        if amount:  # a waived charge says nothing of the others
            charges[currency].append((abs(amount), place))
    return charges


def doubtful_amounts(payments: dict[Place, dict[str, Any]]) -> Iterator[tuple[Place, str]]:
    """Yields a place and a message for each amount to doubt.

    If the median charge in a currency is absurd, the whole column is probably misread, and gets one message.
    Otherwise each charge that is absurdly large gets its own.
    """
    for currency, charges in sorted(_charges_by_currency(payments).items()):
        median, place = sorted(charges)[(len(charges) - 1) // 2]
        if not least_charge(currency) <= median <= greatest_charge(currency):
            size = "small" if median < least_charge(currency) else "large"
            finding = f"The sheet's typical charge is this row's {currency} {median:,.2f}, which is too {size}"
            yield place, f"Is the total right? {finding} for an APC. {_ADVICE}"
            continue
        for amount, place in charges:
            if amount > greatest_charge(currency):
                yield place, f"{currency} {amount:,.2f} is counted, but is too large for one APC. Check it."
