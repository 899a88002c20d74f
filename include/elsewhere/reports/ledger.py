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
_ROWS_IN_A_SECTION = 15  # for each currency
_BARS_IN_A_CHART = 10
_MOST_ON_A_PAGE = 100


def _by_currency(rows: list[Fields]) -> dict[str, list[Fields]]:
    """Splits rows that are sorted by currency."""
    return {currency: list(group) for currency, group in groupby(rows, lambda row: row["currency"])}


def _section(rows: list[Fields]) -> dict[str, Any]:
    """Returns the rows of spending to show, and how many more there are. None is shown if no row has a name."""
    shown = [row for group in _by_currency(rows).values() for row in group[:_ROWS_IN_A_SECTION]]
    is_reported = any(row["value"] for row in rows)
    return {"rows": shown if is_reported else [], "more": len(rows) - len(shown)}


def _compliance(payments: list[Fields]) -> list[Fields]:
    """Returns the rows on licence compliance, or none if no sheet says anything about licences."""
    rows = licence_compliance(payments)
    is_unreported = all(row["articles"] == row["no_licence"] == row["not_checked"] for row in rows)
    return [] if is_unreported else rows


def _publisher_charts(rows: list[Fields]) -> dict[str, Any]:
    """Draws, for each currency, what the largest publishers were paid."""
    charts = {}
    for currency, publishers in _by_currency(rows).items():
        largest = publishers[:_BARS_IN_A_CHART]
        names = [row["value"] or "Not reported" for row in largest]
        totals = [row["total"] for row in largest]
        charts[currency] = ranked_bars(names, {currency: totals}, currency)
    return charts


def _rank_charts(ranks: dict[str, Any]) -> dict[str, Any]:
    """Draws, for each currency, the journals' mean charges against their standing."""
    compared = ranks["publishers"]
    charts = {}
    for currency, journals in _by_currency(ranks["journals"]).items():
        series = {"The rest of the sector": [row for row in journals if row["publisher"] not in compared]}
        for publisher in compared:
            series[publisher] = [row for row in journals if row["publisher"] == publisher]
        points = {name: [(row["figure"], row["mean"], row["value"]) for row in rows] for name, rows in series.items()}
        charts[currency] = scatter(points, ranks["kind"], f"Mean charge, in {currency}")
    return charts


def _year_of(payment: Fields, year_start: int) -> str:
    return interval_of(payment["spent_on"], "year", year_start) or ""


def _of_year(payments: list[Fields], year: str, year_start: int) -> list[Fields]:
    """Returns the payments of one reporting year, or all of them if `year` is empty."""
    return [payment for payment in payments if not year or _year_of(payment, year_start) == year]


def _reporting_year(asked: str, year_start: int) -> str:
    """Returns the name of the reporting year that was asked for, such as 2025 or 2024/25.

    Only the first four digits count, so that a choice survives a change of the starting month.
    """
    digits = asked[:4]
    year = interval_of(f"{digits}-12", "year", year_start) if digits.isdecimal() else None
    if not year:
        raise InputError("The year must be written like 2025 or 2024/25.")
    return year


def _largest_publishers(spent: list[Fields]) -> list[str]:
    """Returns the publishers' names, each once, starting with the one that has most articles in one currency."""
    by_size = sorted(spent, key=lambda row: -row["count"])
    return list(dict.fromkeys(row["value"] for row in by_size if row["value"]))


def _publishers_to_compare(asked: Sequence[str], filters: Mapping[str, str], largest: list[str]) -> list[str]:
    if named := [name for name in asked if name]:
        return named
    if filters.get("publisher"):
        return [filters["publisher"]]
    return largest[:2]


def _filter_choices(payments: list[Fields]) -> dict[str, list[str]]:
    """Returns the values that the page offers for each of its filters."""
    return {
        name: sorted({value for payment in payments for value in ASPECTS[name](payment) if value})
        for name in ("institution", "group", "funder")
    }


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
    years = sorted({_year_of(payment, year_start) for payment in rows} - {""})
    if year:
        year = _reporting_year(year, year_start)
        rows = _of_year(rows, year, year_start)
    spent = {name: spending(rows, ASPECTS[name]) for name in _SECTIONS}
    counted = {row["payment_id"] for row in rows}

    largest = _largest_publishers(spent["publisher"])
    compared = _publishers_to_compare(compared, filters, largest)
    sector_filters = {name: value for name, value in filters.items() if name != "publisher"}
    ranks = rank_against_charge(Home.of(settings), _of_year(payments, year, year_start), sector_filters, compared)

    charts = _publisher_charts(spent["publisher"])
    rank_chart_names = {}
    for currency, chart in _rank_charts(ranks).items():
        name = f"rank {currency}"
        charts[name] = chart
        rank_chart_names[currency] = name

    return render(
        "ledger.html",
        site,
        today=settings.today,
        filters=filters,
        year=year,
        years=years,
        year_start=year_start,
        choices=_filter_choices(payments),
        paid=sums(rows),
        payments=len(rows),
        articles=len({payment["article_id"] for payment in rows}),
        unknown=unknown_amounts(rows),
        repeats=[payment for payment in payments if payment["repeat_of"] in counted],
        sums=sums,
        by_year=history(rows, "year", year_start),
        sections={heading: _section(spent[name]) for name, heading in _SECTIONS.items()},
        ranks=ranks,
        publishers=list(dict.fromkeys([*ranks["publishers"], *largest[:_MOST_ON_A_PAGE]])),
        currencies=list(_by_currency(spent["publisher"])),
        charts=charts,
        rank_chart_names=rank_chart_names,
        compliance=_compliance(rows),
        shared=paid_by_several(payments, rows),
        largest=_ROWS_IN_A_SECTION,
        most=_MOST_ON_A_PAGE if site else None,
    )
