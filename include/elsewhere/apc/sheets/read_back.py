"""Sees to it that the ledger can read the records that are made from sheets.

Every question reads every record, so one record that `fields_of` refuses would stop the whole ledger. A row is
therefore read back before it is stored. Earlier releases did not do that, so a home may hold such a record already.
"""

from functools import lru_cache
from typing import Any

from elsewhere.apc.documents import Fields, fields_of, parse
from elsewhere.errors import InputError
from elsewhere.text.json_text import to_json

_PAYMENTS = "jm:apc"


def why_unreadable(document: Fields) -> str:
    """Returns the reason why the ledger could not read a document once it was stored, or "" if it could."""
    try:
        fields_of(parse(to_json(document).decode()))
    except InputError as error:
        return str(error)
    return ""


def _is_readable_payment(payment: Fields) -> bool:
    return not why_unreadable({_PAYMENTS: [payment]})


@lru_cache(maxsize=1000)
def is_readable_period(year: str) -> bool:
    """Tells whether the ledger reads this year as a payment's period. It does not read 1825, for one."""
    return _is_readable_payment({"period": year})


def _readable_part(payment: Fields) -> Fields:
    """Returns a payment without the values that the ledger refuses."""
    kept: dict[str, Any] = {}
    # The amount comes last, since it is readable only beside its currency.
    for key in sorted(payment, key=lambda key: key == "amount"):
        if _is_readable_payment(kept | {key: payment[key]}):
            kept[key] = payment[key]
    return kept


def stored_fields(text: str) -> Fields:
    """Returns the fields of a stored document, as `fields_of` does. A value that cannot be read counts as unknown."""
    document = parse(text)
    try:
        return fields_of(document)
    except InputError:
        payments = document.pop(_PAYMENTS, [])
        article = {key: value for key, value in document.items() if not why_unreadable({key: value})}
        return fields_of(article | {_PAYMENTS: [_readable_part(payment) for payment in payments]})
