"""The report on the APC ledger."""

from collections.abc import Mapping
from itertools import groupby
from typing import Any

from elsewhere.apc.account import sums
from elsewhere.apc.comparisons import licence_compliance, paid_by_several
from elsewhere.apc.documents import Fields
from elsewhere.apc.publish import current_payments
from elsewhere.apc.questions import ASPECTS, chosen, history, interval_of, spending, unknown_amounts
from elsewhere.errors import InputError
from elsewhere.reports.charts import ranked_bars
from elsewhere.reports.rendering import render
from elsewhere.settings import Settings

_SECTIONS = {
    "publisher": "Publisher",
    "journal": "Journal",
    "institution": "Institution",
    "group": "Group of institutions",
    "fund": "Fund",
    "funder": "Funder",
    "oa_type": "Hybrid or fully open",
    "discount": "Discount or membership",
    "licence": "Licence",
}
_LARGEST, _ON_A_PAGE = 15, 100


def _by_currency(rows: list[Fields]) -> dict[str, list[Fields]]:
    return {currency: list(its) for currency, its in groupby(rows, lambda row: row["currency"])}


def _section(rows: list[Fields]) -> dict[str, Any]:
    shown = [row for its in _by_currency(rows).values() for row in its[:_LARGEST]]
    return {"rows": shown if any(row["value"] for row in rows) else [], "more": len(rows) - len(shown)}


def _compliance(payments: list[Fields]) -> list[Fields]:
    rows = licence_compliance(payments)
    is_unreported = all(row["articles"] == row["no_licence"] == row["not_checked"] for row in rows)
    return [] if is_unreported else rows


def _publisher_charts(rows: list[Fields]) -> dict[str, Any]:
    return {
        currency: ranked_bars(
            [row["value"] or "Not reported" for row in its[:10]], {currency: [r["total"] for r in its[:10]]}, currency
        )
        for currency, its in _by_currency(rows).items()
    }


def ledger_html(
    settings: Settings,
    filters: Mapping[str, str],
    year_start: int = 1,
    year: str = "",
    site: dict[str, Any] | None = None,
) -> str:
    if not 1 <= year_start <= 12:
        raise InputError("The reporting year must start in a month from 1 to 12.")
    payments = current_payments(settings)
    rows = chosen(payments, filters)
    years = sorted({interval_of(payment["spent_on"], "year", year_start) or "" for payment in rows} - {""})
    if year:  # by its first four digits, so that a choice survives a change of the starting month
        year = interval_of(f"{year[:4]}-12", "year", year_start) or "" if year[:4].isdecimal() else ""
        if not year:
            raise InputError("The year must be written like 2025 or 2024/25.")
        rows = [payment for payment in rows if interval_of(payment["spent_on"], "year", year_start) == year]
    spent, counted = {name: spending(rows, ASPECTS[name]) for name in _SECTIONS}, {row["payment_id"] for row in rows}
    return render(
        "ledger.html",
        site,
        today=settings.today,
        filters=filters,
        year=year,
        years=years,
        year_start=year_start,
        choices={
            name: sorted({value for payment in payments for value in ASPECTS[name](payment) if value})
            for name in ("institution", "group", "funder")
        },
        paid=sums(rows),
        payments=len(rows),
        articles=len({payment["article_id"] for payment in rows}),
        unknown=unknown_amounts(rows),
        repeats=[payment for payment in payments if payment["repeat_of"] in counted],
        sums=sums,
        by_year=history(rows, "year", year_start),
        sections={heading: _section(spent[name]) for name, heading in _SECTIONS.items()},
        charts=_publisher_charts(spent["publisher"]),
        compliance=_compliance(rows),
        shared=paid_by_several(payments, rows),
        largest=_LARGEST,
        most=_ON_A_PAGE if site else None,
    )
