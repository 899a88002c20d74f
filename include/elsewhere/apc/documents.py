"""Reads the fields that the ledger uses out of a record's document, which is in AllAPC's JSON-LD.

The document itself is stored as it came. Senders differ in how they write a value, so most shapes are accepted.
"""

import json
import re
from decimal import Decimal
from typing import Any

from elsewhere.apc.currencies import currency_code
from elsewhere.apc.identifiers import CLEANERS
from elsewhere.apc.money import read_amount
from elsewhere.errors import InputError
from elsewhere.text.dates import read_period
from elsewhere.text.issns import issns_in
from elsewhere.text.names import orcid
from elsewhere.text.plain import plain

_NO_DISCOUNT = {"no", "n", "0", "0.00", "false", "none", "no discount", "not applicable"}
_CREATIVE_COMMONS = re.compile(r"(?:licenses/|\bcc[ _-]?)by((?:[ _-]?(?:nc|nd|sa))*)(?![a-z])|(?:_)ccby()_", re.I)
_OA_TYPES = {"hybrid": "hybrid", "oa": "fully open", "full": "fully open", "gold": "fully open", "pure": "fully open"}

Fields = dict[str, Any]


def _refuse_constant(constant: str) -> None:
    """Refuses NaN and Infinity, which Python's JSON would otherwise accept."""
    raise ValueError(constant)


def parse(text: str) -> Fields:
    """Parses a document, keeping its decimals exact. Raises InputError unless it is one JSON object."""
    try:
        document = json.loads(text, parse_float=Decimal, parse_constant=_refuse_constant)
    except (ValueError, ArithmeticError, RecursionError):
        document = None
    if not isinstance(document, dict):
        raise InputError("Send one JSON object, in AllAPC's layout.")
    return document


def _as_list(value: Any) -> list[Any]:
    if value is None:
        return []
    return value if isinstance(value, list) else [value]


def _first(value: Any) -> Any:
    return next(iter(_as_list(value)), None)


def _text(value: Any, keys: tuple[str, ...] = ("name",)) -> str:
    """Reads a text that was sent bare, in an object under one of `keys`, or as the first of a list of either."""
    value = _first(value)
    if isinstance(value, dict):
        value = next((value[key] for key in keys if value.get(key)), None)
    return plain(str(value)) if isinstance(value, str | int | Decimal) else ""


def _texts(value: Any) -> list[str]:
    """Reads each entry of a list as a text, and leaves out the empty ones."""
    return [text for text in map(_text, _as_list(value)) if text]


def _objects(holder: Fields, key: str) -> list[Fields]:
    entries = _as_list(holder.get(key))
    if not all(isinstance(entry, dict) for entry in entries):
        raise InputError(f"{key} must be a list of objects.")
    return entries


def _period(holder: Fields, key: str) -> str:
    """Reads a day, a month or a year in ISO's order. Returns "" if there is none, and refuses any other text."""
    text = _text(holder.get(key))
    if not text:
        return ""
    starts_with_year = re.match(r"[0-9]{4}(?:$|-)", text)
    period = read_period(text, "dmy") if starts_with_year else ""
    if not period or not text.startswith(period):
        raise InputError(f"{key} must be a date like 2026-01-31, or a month or a year.")
    return period


def _money(payment: Fields, key: str) -> Decimal | None:
    if payment.get(key) in (None, ""):
        return None
    amount, currency = read_amount(payment[key])
    if amount is None or currency:
        raise InputError(f"{key} must be a number, or be left out if it is unknown.")
    return amount


def _identifiers(holder: Any) -> str:
    """Joins all the identifiers of an author or a journal into one text, to be searched for ORCID iDs or ISSNs."""
    if not isinstance(holder, dict):
        return ""
    entries = _as_list(holder.get("identifier")) + _as_list(holder.get("id"))
    return " ; ".join(_text(entry, ("id",)) for entry in entries)


def licence_name(text: str) -> str:
    """Returns the usual name of a Creative Commons licence, such as "CC BY-NC". Any other text stays as it is."""
    if found := _CREATIVE_COMMONS.search(text):
        written = (found[1] or "").upper()
        conditions = [condition for condition in ("NC", "ND", "SA") if condition in written]
        return "-".join(["CC BY", *conditions])
    if re.search(r"\bcc[ -]?0\b|publicdomain/zero", text, re.I):
        return "CC0"
    return text


def _payment(payment: Fields) -> Fields:
    """Reads one payment. It is counted in pounds if those are given, and otherwise in the currency that was paid."""
    original_amount = _money(payment, "amount")
    pounds = _money(payment, "amount_gbp")
    named_currency = _text(payment.get("currency"))
    original_currency = currency_code(named_currency)
    needs_currency = original_amount is not None and pounds is None
    if (named_currency or needs_currency) and not original_currency:
        raise InputError("currency must be a code of three letters, such as EUR.")
    if pounds is not None:
        currency = "GBP"
    elif original_amount is not None:
        currency = original_currency
    else:
        currency = ""
    discounts = [text for text in _texts(payment.get("discounts")) if text.lower() not in _NO_DISCOUNT]
    return {
        "institution": _text(payment.get("name")),
        "amount": original_amount if pounds is None else pounds,
        "currency": currency,
        "original_amount": original_amount,
        "original_currency": original_currency,
        "paid_on": _period(payment, "date_paid"),
        "period": _period(payment, "period"),
        "funds": sorted(set(_texts(payment.get("fund")))),
        "additional_costs": _money(payment, "additional_costs"),
        "coaf_amount": _money(payment, "amount_coaf_gbp"),
        "discounts": "; ".join(discounts),
        "feedback": "; ".join(map(_text, _as_list(payment.get("publication_process_feedback")))),
        "notes": _text(payment.get("notes")),
    }


def _article_identifiers(document: Fields) -> dict[str, str]:
    """Returns the article's `doi`, `pmid` and `pmcid`. Of two of one type, the first counts."""
    given: dict[str, str] = {}
    for identifier in _objects(document, "dc:identifier"):
        given.setdefault(_text(identifier.get("type")).lower(), _text(identifier.get("id")))
    return {kind: clean(given.get(kind, "")) for kind, clean in CLEANERS.items()}


def _oa_type(journal: Any) -> str:
    if not isinstance(journal, dict):
        return ""
    return _OA_TYPES.get(_text(journal, ("oa_type",)).lower(), "")


def _orcids(authors: list[Any]) -> list[str]:
    found = {orcid(f"{_identifiers(author)} {_text(author)}") for author in authors}
    return sorted(filter(None, found))


def _grants(projects: list[Any]) -> list[str]:
    numbers = [_text(project, ("grant_number",)) for project in projects if isinstance(project, dict)]
    return [number for number in numbers if number]


def _was_licence_applied(document: Fields) -> bool | None:
    """Returns the last answer to whether the right licence was applied, or None if it is neither true nor false."""
    checks = _as_list(document.get("jm:license_received"))
    answer = checks[-1] if checks else None
    if isinstance(answer, dict):
        answer = answer.get("received")
    return answer if isinstance(answer, bool) else None


def fields_of(document: Fields) -> Fields:
    """Returns a document's article as columns of `apc_payments`, with each payment's columns under `payments`.

    Raises InputError if a value has the wrong shape.
    """
    journal = _first(document.get("dc:source"))
    authors = _as_list(document.get("rioxxterms:author"))
    projects = _as_list(document.get("rioxxterms:project"))
    return {
        **_article_identifiers(document),
        "title": _text(document.get("dc:title")),
        "journal": _text(journal),
        "issns": issns_in(_identifiers(journal)),
        "oa_type": _oa_type(journal),
        "publisher": _text(document.get("dcterms:publisher")),
        "publication_type": _text(document.get("rioxxterms:type")),
        "applied_on": _period(document, "jm:dateApplied"),
        "accepted_on": _period(document, "dcterms:dateAccepted"),
        "published_on": _period(document, "rioxxterms:publication_date"),
        "authors": _texts(authors),
        "orcids": _orcids(authors),
        "funders": sorted(set(_texts(projects))),
        "grants": _grants(projects),
        "licence": licence_name(_text(document.get("ali:license_ref"), ("type", "title", "url"))),
        "licence_applied": _was_licence_applied(document),
        "payments": [_payment(payment) for payment in _objects(document, "jm:apc")],
    }
