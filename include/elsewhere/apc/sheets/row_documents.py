"""Turns a row of a sheet into a document in AllAPC's JSON-LD, the form in which the ledger stores every record."""

from typing import Any

from elsewhere.apc.identifiers import CLEANERS
from elsewhere.apc.sheets.read_back import is_readable_period
from elsewhere.apc.sheets.rows import HYBRID_OR_NOT, PaymentRow
from elsewhere.sheets.reader import cell_text
from elsewhere.text.dates import year_in
from elsewhere.text.issns import issns_in
from elsewhere.text.names import orcid
from elsewhere.text.plain import without_emails

_EMPTY: tuple[Any, ...] = (None, "", [], {})


def _pruned(value: Any) -> Any:
    """Returns a value without its empty parts, at any depth. Zero and False are not empty."""
    if isinstance(value, dict):
        entries = {key: _pruned(part) for key, part in value.items()}
        return {key: part for key, part in entries.items() if part not in _EMPTY}
    if isinstance(value, list):
        return [part for part in map(_pruned, value) if part not in _EMPTY]
    return value


def _identifier(row: PaymentRow, kind: str) -> str:
    return row.read(kind, lambda cell: CLEANERS[kind](cell_text(cell))) or ""


def _oa_type(is_hybrid: bool | None, is_in_doaj: bool | None) -> str:
    """Returns "hybrid", "oa" for a fully open journal, or "" if the row does not tell. DOAJ lists only open ones."""
    if is_hybrid:
        return "hybrid"
    return "oa" if is_hybrid is False or is_in_doaj else ""


def _author(row: PaymentRow) -> dict[str, Any]:
    author_orcid = orcid(f"{row.text('orcid')} {row.text('author')}")
    return {
        "name": without_emails(row.text("author")),
        "identifier": [{"type": "orcid", "id": author_orcid}] if author_orcid else [],
    }


def _projects(row: PaymentRow) -> list[dict[str, Any]]:
    funders = row.texts_by_number("funder")
    grants = row.texts_by_number("grant")
    numbers = sorted(funders.keys() | grants.keys())
    return [{"name": funders.get(number), "grant_number": grants.get(number)} for number in numbers]


def _reporting_year(cell: Any) -> str:
    """Returns the year in a cell, or "" if it has none that the ledger can read."""
    year = year_in(cell)
    return str(year) if year and is_readable_period(str(year)) else ""


def _payment(row: PaymentRow, institution: str, period: str) -> dict[str, Any]:
    paid, pounds = row.charge()
    return {
        "name": row.text("institution") or institution,
        "amount": paid.amount if paid else None,
        "currency": paid.currency if paid else "",
        "amount_gbp": pounds,
        "fund": [{"name": name} for name in row.texts("fund")],
        "date_paid": row.date("paid"),
        "period": row.read("period", _reporting_year) or period,
        "additional_costs": row.pounds("additional_costs"),
        "amount_coaf_gbp": row.pounds("coaf"),
        "discounts": row.texts("discounts"),
        "publication_process_feedback": list(map(without_emails, row.texts("feedback"))),
        "notes": without_emails(row.text("notes")),
    }


def row_document(row: PaymentRow, institution: str, period: str) -> dict[str, Any]:
    """Returns a row's document, without empty fields. `institution` and `period` stand in if the row has none."""
    identifiers = {kind: _identifier(row, kind) for kind in CLEANERS}
    is_hybrid = row.yes_or_no("is_hybrid", HYBRID_OR_NOT)
    was_licence_applied = row.yes_or_no("licence_applied")
    is_in_doaj = row.yes_or_no("doaj")
    issns = issns_in(" ".join(row.texts("issn")))
    document = {
        "dc:identifier": [{"type": kind, "id": value} for kind, value in identifiers.items() if value],
        "dc:title": row.text("title"),
        "dc:source": {
            "name": row.text("journal"),
            "identifier": [{"type": "issn", "id": issn} for issn in issns],
            "oa_type": _oa_type(is_hybrid, is_in_doaj),
        },
        "dcterms:publisher": {"name": row.text("publisher")},
        "dcterms:dateAccepted": row.date("accepted"),
        "jm:dateApplied": row.date("applied"),
        "rioxxterms:publication_date": row.date("published"),
        "rioxxterms:type": row.text("type"),
        "rioxxterms:author": [_author(row)],
        "rioxxterms:project": _projects(row),
        "ali:license_ref": {"title": row.text("licence")},
        "jm:license_received": [{"received": was_licence_applied}],
        "jm:apc": [_payment(row, institution, period)],
    }
    return dict(_pruned(document))
