"""Writes the report on the ledger of article processing charges."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

from elsewhere.apc.comparisons import licence_compliance, paid_by_several
from elsewhere.apc.documents import Fields
from elsewhere.apc.questions import ASPECTS, chosen, history, interval_of, spending, unknown_amounts
from elsewhere.apc.ranks import rank_against_charge
from elsewhere.apc.sheets.account import sums
from elsewhere.errors import InputError
from elsewhere.reports.charts import ranked_bars, scatter
from elsewhere.reports.rendering import render
from elsewhere.settings import Settings
from elsewhere.store.home import Home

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


def _rank_charts(ranks: dict[str, Any]) -> dict[str, Any]:
    charts = {}
    for currency, journals in _by_currency(ranks["journals"]).items():
        series = {"The rest of the sector": [row for row in journals if row["publisher"] not in ranks["publishers"]]}
        series |= {name: [row for row in journals if row["publisher"] == name] for name in ranks["publishers"]}
        points = {name: [(row["figure"], row["mean"], row["value"]) for row in its] for name, its in series.items()}
        charts[f"rank {currency}"] = scatter(points, ranks["kind"], f"Mean charge, in {currency}")
    return charts


def _of_year(payments: list[Fields], year: str, year_start: int) -> list[Fields]:
    return [one for one in payments if not year or interval_of(one["spent_on"], "year", year_start) == year]


def ledger_html(
    settings: Settings,
    payments: list[Fields],
    filters: Mapping[str, str],
    year_start: int = 1,
    year: str = "",
    site: dict[str, Any] | None = None,
    compared: Sequence[str] = (),
) -> str:
    """Returns the report on these payments.

    `compared` are the publishers to set beside the sector. Without any, that is the one in the filters, or the largest.
    """
    if not 1 <= year_start <= 12:
        raise InputError("The reporting year must start in a month from 1 to 12.")
    rows = chosen(payments, filters)
    years = sorted({interval_of(payment["spent_on"], "year", year_start) or "" for payment in rows} - {""})
    if year:  # by its first four digits, so that a choice survives a change of the starting month
        year = interval_of(f"{year[:4]}-12", "year", year_start) or "" if year[:4].isdecimal() else ""
        if not year:
            raise InputError("The year must be written like 2025 or 2024/25.")
        rows = _of_year(rows, year, year_start)
    spent = {name: spending(rows, ASPECTS[name]) for name in _SECTIONS}
    counted = {row["payment_id"] for row in rows}
    largest = list(
        dict.fromkeys(row["value"] for row in sorted(spent["publisher"], key=lambda row: -row["count"]) if row["value"])
    )
    compared = list(filter(None, compared)) or ([filters["publisher"]] if filters.get("publisher") else largest[:2])
    sector = {name: value for name, value in filters.items() if name != "publisher"}
    ranks = rank_against_charge(Home.of(settings), _of_year(payments, year, year_start), sector, compared)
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
        ranks=ranks,
        publishers=list(dict.fromkeys([*ranks["publishers"], *largest[:_ON_A_PAGE]])),
        currencies=list(_by_currency(spent["publisher"])),
        charts=_publisher_charts(spent["publisher"]) | _rank_charts(ranks),
        compliance=_compliance(rows),
        shared=paid_by_several(payments, rows),
        largest=_LARGEST,
        most=_ON_A_PAGE if site else None,
    )
