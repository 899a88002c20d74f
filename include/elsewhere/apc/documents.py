"""What the ledger uses of a record in AllAPC's JSON-LD. The record itself is stored as it came."""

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


def _refuse(constant: str) -> None:
    raise ValueError(constant)


def parse(text: str) -> Fields:
    try:
        document = json.loads(text, parse_float=Decimal, parse_constant=_refuse)
    except (ValueError, ArithmeticError, RecursionError):
        document = None
    if not isinstance(document, dict):
        raise InputError("Send one JSON object, in AllAPC's layout.")
    return document


def _many(value: Any) -> list[Any]:
    return [] if value is None else value if isinstance(value, list) else [value]


def _text(value: Any, *keys: str) -> str:
    """Senders write a name as text, as an object that holds it, or as a list of one."""
    value = next(iter(_many(value)), None)
    if isinstance(value, dict):
        value = next((value[key] for key in keys or ("name",) if value.get(key)), None)
    return plain(str(value)) if isinstance(value, str | int | Decimal) else ""


def _objects(holder: Fields, key: str) -> list[Fields]:
    if not all(isinstance(one, dict) for one in _many(holder.get(key))):
        raise InputError(f"{key} must be a list of objects.")
    return _many(holder.get(key))


def _day(holder: Fields, key: str) -> str:
    text = _text(holder.get(key))
    period = read_period(text, "dmy") if re.match(r"[0-9]{4}(?:$|-)", text) else ""
    if text and not (period and text.startswith(period)):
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
    """Of an author or a journal, in one text."""
    listed = _many(holder.get("identifier")) + _many(holder.get("id")) if isinstance(holder, dict) else []
    return " ; ".join(_text(one, "id") for one in listed)


def licence_name(text: str) -> str:
    if found := _CREATIVE_COMMONS.search(text):
        return "CC BY" + "".join(f"-{part}" for part in ("NC", "ND", "SA") if part in (found[1] or "").upper())
    return "CC0" if re.search(r"\bcc[ -]?0\b|publicdomain/zero", text, re.I) else text


def _payment(payment: Fields) -> Fields:
    amount, pounds, named = _money(payment, "amount"), _money(payment, "amount_gbp"), _text(payment.get("currency"))
    if (named or (amount is not None and pounds is None)) and not currency_code(named):
        raise InputError("currency must be a code of three letters, such as EUR.")
    discounts = [text for text in map(_text, _many(payment.get("discounts"))) if text.lower() not in _NO_DISCOUNT]
    return {
        "institution": _text(payment.get("name")),
        "amount": amount if pounds is None else pounds,
        "currency": "GBP" if pounds is not None else currency_code(named) if amount is not None else "",
        "original_amount": amount,
        "original_currency": currency_code(named),
        "paid_on": _day(payment, "date_paid"),
        "period": _day(payment, "period"),
        "funds": sorted(set(filter(None, map(_text, _many(payment.get("fund")))))),
        "additional_costs": _money(payment, "additional_costs"),
        "coaf_amount": _money(payment, "amount_coaf_gbp"),
        "discounts": "; ".join(filter(None, discounts)),
        "feedback": "; ".join(map(_text, _many(payment.get("publication_process_feedback")))),
        "notes": _text(payment.get("notes")),
    }


def fields_of(document: Fields) -> Fields:
    """Columns of `apc_payments`, and under `payments` those of each payment. Raises InputError on a wrong shape."""
    ids = {_text(one.get("type")).lower(): _text(one.get("id")) for one in _objects(document, "dc:identifier")[::-1]}
    source, authors = next(iter(_many(document.get("dc:source"))), None), _many(document.get("rioxxterms:author"))
    projects, received = _many(document.get("rioxxterms:project")), _many(document.get("jm:license_received"))
    applied = received and (received[-1].get("received") if isinstance(received[-1], dict) else received[-1])
    return {
        **{kind: clean(ids.get(kind, "")) for kind, clean in CLEANERS.items()},
        "title": _text(document.get("dc:title")),
        "journal": _text(source),
        "issns": issns_in(_identifiers(source)),
        "oa_type": _OA_TYPES.get(_text(source, "oa_type").lower(), "") if isinstance(source, dict) else "",
        "publisher": _text(document.get("dcterms:publisher")),
        "publication_type": _text(document.get("rioxxterms:type")),
        "applied_on": _day(document, "jm:dateApplied"),
        "accepted_on": _day(document, "dcterms:dateAccepted"),
        "published_on": _day(document, "rioxxterms:publication_date"),
        "authors": list(filter(None, map(_text, authors))),
        "orcids": sorted(set(filter(None, (orcid(f"{_identifiers(one)} {_text(one)}") for one in authors)))),
        "funders": sorted(set(filter(None, map(_text, projects)))),
        "grants": [text for one in projects if isinstance(one, dict) and (text := _text(one, "grant_number"))],
        "licence": licence_name(_text(document.get("ali:license_ref"), "type", "title", "url")),
        "licence_applied": applied if isinstance(applied, bool) else None,
        "payments": list(map(_payment, _objects(document, "jm:apc"))),
    }
