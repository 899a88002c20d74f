"""Amounts that were read and are counted, but are hard to believe."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from elsewhere.apc.currencies import greatest_charge, least_charge

Place = tuple[str, int]  # sheet and row
_ADVICE = "Check the currency, the column and the decimal mark, and if one is wrong import the sheet again."


def doubtful_amounts(payments: dict[Place, dict[str, Any]]) -> Iterator[tuple[Place, str]]:
    """Each currency whose median charge is absurd, or else its single charges that are absurdly large."""
    charged: dict[str, list[tuple[Decimal, Place]]] = defaultdict(list)
    for place, payment in payments.items():
        currency = "GBP" if "amount_gbp" in payment else payment.get("currency", "")
        if amount := payment.get("amount_gbp", payment.get("amount")):  # a waived charge says nothing of the others
            charged[currency].append((abs(amount), place))
    for currency, charges in sorted(charged.items()):
        typical, place = sorted(charges)[(len(charges) - 1) // 2]
        if not least_charge(currency) <= typical <= greatest_charge(currency):
            size = "small" if typical < least_charge(currency) else "large"
            finding = f"The sheet's typical charge is this row's {currency} {typical:,.2f}, which is too {size}"
            yield place, f"Is the total right? {finding} for an APC. {_ADVICE}"
            continue
        for amount, place in charges:
            if amount > greatest_charge(currency):
                yield place, f"{currency} {amount:,.2f} is counted, but is too large for one APC. Check it."
