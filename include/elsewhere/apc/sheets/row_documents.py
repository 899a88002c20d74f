"""A row of a sheet as a record in AllAPC's JSON-LD."""

from typing import Any

from elsewhere.apc.identifiers import CLEANERS
from elsewhere.apc.sheets.rows import HYBRID_OR_NOT, Row
from elsewhere.sheets.reader import cell_text
from elsewhere.text.dates import year_in
from elsewhere.text.issns import issns_in
from elsewhere.text.names import orcid
from elsewhere.text.plain import without_emails


def _filled(value: Any) -> Any:
    """Without its empty parts."""
    if isinstance(value, dict):
        return {k: v for k, v in zip(value, map(_filled, value.values()), strict=True) if v not in (None, "", [], {})}
    return [v for v in map(_filled, value) if v not in (None, "", [], {})] if isinstance(value, list) else value


def _identifier(row: Row, kind: str) -> str:
    return row.read(kind, lambda cell: CLEANERS[kind](cell_text(cell))) or ""


def _payment(row: Row, institution: str, period: str) -> dict[str, Any]:
    paid, pounds = row.charge()
    amount, currency = paid or (None, "")
    return {
        "name": row.text("institution") or institution,
        "amount": amount,
        "currency": currency,
        "amount_gbp": pounds,
        "fund": [{"name": name} for name in row.texts("fund")],
        "date_paid": row.day("paid"),
        "period": str(row.read("period", year_in) or period),
        "additional_costs": row.pounds("additional_costs"),
        "amount_coaf_gbp": row.pounds("coaf"),
        "discounts": row.texts("discounts"),
        "publication_process_feedback": list(map(without_emails, row.texts("feedback"))),
        "notes": without_emails(row.text("notes")),
    }


def row_document(row: Row, institution: str, period: str) -> dict[str, Any]:
    ids = {kind: _identifier(row, kind) for kind in CLEANERS}
    funders, grants, hybrid = row.numbered("funder"), row.numbered("grant"), row.switch("is_hybrid", HYBRID_OR_NOT)
    identifier, applied = orcid(f"{row.text('orcid')} {row.text('author')}"), row.switch("licence_applied")
    in_doaj = row.switch("doaj")
    document: dict[str, Any] = _filled(
        {
            "dc:identifier": [{"type": kind, "id": value} for kind, value in ids.items() if value],
            "dc:title": row.text("title"),
            "dc:source": {
                "name": row.text("journal"),
                "identifier": [{"type": "issn", "id": issn} for issn in issns_in(" ".join(row.texts("issn")))],
                "oa_type": "hybrid" if hybrid else "oa" if hybrid is False or in_doaj else "",
            },
            "dcterms:publisher": {"name": row.text("publisher")},
            "dcterms:dateAccepted": row.day("accepted"),
            "jm:dateApplied": row.day("applied"),
            "rioxxterms:publication_date": row.day("published"),
            "rioxxterms:type": row.text("type"),
            "rioxxterms:author": [
                {
                    "name": without_emails(row.text("author")),
                    "identifier": identifier and [{"type": "orcid", "id": identifier}],
                }
            ],
            "rioxxterms:project": [
                {"name": funders.get(n), "grant_number": grants.get(n)} for n in sorted(funders.keys() | grants.keys())
            ],
            "ali:license_ref": {"title": row.text("licence")},
            "jm:license_received": [{"received": applied}],
            "jm:apc": [_payment(row, institution, period)],
        }
    )
    return document
