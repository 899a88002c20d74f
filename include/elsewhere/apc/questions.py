"""Answers questions about spending: it filters the payments, and sums them by an aspect or over time.

An aspect is something to group or filter by, such as the publisher. Currencies are never added together, and a
payment whose amount is unknown is in no sum.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from elsewhere.apc.documents import Fields, licence_name
from elsewhere.apc.money import in_pennies
from elsewhere.apc.spellings import journal_key, name_key, publisher_key, usual_spellings
from elsewhere.errors import InputError
from elsewhere.text.issns import issns_in
from elsewhere.text.names import orcid
from elsewhere.text.periods import first_day, from_parts, last_day

# Each aspect's values for a payment. One with several funders counts in full under each.
ASPECTS: dict[str, Callable[[Fields], list[str | None]]] = {
    "funder": lambda payment: payment["funders"],
    "publisher": lambda payment: [payment["publisher"]],
    "institution": lambda payment: [payment["institution"]],
    "author": lambda payment: payment["orcids"],
    "journal": lambda payment: [payment["journal"] or next(iter(payment["issns"]), None)],
    "licence": lambda payment: [payment["licence"]],
    "fund": lambda payment: payment["funds"],
    "group": lambda payment: payment["groups"],
    "oa_type": lambda payment: [payment["oa_type"]],
    "discount": lambda payment: ["discounted" if payment["discounts"] else "none reported"],
    "publication_type": lambda payment: [payment["publication_type"]],
}
# The form in which an aspect's values are compared, where that is not `name_key`.
_KEYS: dict[str, Callable[[str], str]] = {
    "publisher": publisher_key,
    "journal": journal_key,
    "author": orcid,
    "licence": lambda name: name_key(licence_name(name)),
}


class _DateFilter(NamedTuple):
    column: str
    is_start: bool  # it gives the earliest date that passes, and not the latest


_DATE_FILTERS = {
    "date_applied_from": _DateFilter("applied_on", is_start=True),
    "date_applied_to": _DateFilter("applied_on", is_start=False),
    "publication_date_from": _DateFilter("published_on", is_start=True),
    "publication_date_to": _DateFilter("published_on", is_start=False),
    "from": _DateFilter("spent_on", is_start=True),
    "until": _DateFilter("spent_on", is_start=False),
}
FILTERS = (*ASPECTS, *_DATE_FILTERS)
INTERVALS = ("year", "quarter", "month")
_AFTER_ANY_DATE = "~"  # in sorting


def _in_british_spelling(name: str) -> str:
    return name.replace("license", "licence")


def known_aspect(name: str) -> str:
    """Returns an aspect's name as ASPECTS has it. Raises InputError if there is no such aspect."""
    name = _in_british_spelling(name)
    if name not in ASPECTS:
        raise InputError(f"There is no such aspect. Choose from: {', '.join(ASPECTS)}.")
    return name


def _usual_publisher(payments: list[Fields], name: str) -> str:
    """Returns the spelling that the ledger uses for a publisher, which for an acronym may be the name in full."""
    usual = usual_spellings((payment["original_publisher"] for payment in payments), publisher_key)
    return next((usual[spelling] for spelling in usual if publisher_key(spelling) == publisher_key(name)), name)


def values_named(payments: list[Fields], aspect: str, wanted: str) -> set[str]:
    """Returns the values of an aspect that a user means by `wanted`: any reported spelling, or a journal's ISSN."""
    if aspect == "publisher":
        wanted = _usual_publisher(payments, wanted)
    key = _KEYS.get(aspect, name_key)
    wanted_key = key(wanted)
    wanted_issns = set(issns_in(wanted)) if aspect == "journal" else set()
    found = set()
    for payment in payments:
        has_wanted_issn = not wanted_issns.isdisjoint(payment["issns"])
        for value in ASPECTS[aspect](payment):
            if value and (has_wanted_issn or key(value) == wanted_key):
                found.add(value)
    return found


def _filter_by_date(payments: list[Fields], name: str, text: str) -> list[Fields]:
    """Applies one of the date filters. A payment that is dated only by its year or month passes if all of that does."""
    period = re.sub(r"T.*", "", text)  # a time of day is ignored
    if not period or from_parts(period.split("-")) != period:
        raise InputError(f"{name} must be a date like 2026-01-31, or a month or a year.")
    column, is_start = _DATE_FILTERS[name]
    dated = [payment for payment in payments if payment[column]]
    if is_start:
        return [payment for payment in dated if first_day(payment[column]) >= first_day(period)]
    return [payment for payment in dated if last_day(payment[column]) <= last_day(period)]


def chosen(payments: list[Fields], filters: Mapping[str, str]) -> list[Fields]:
    """Returns the payments that pass every filter, without those that repeat another. An empty filter passes all."""
    rows = [payment for payment in payments if not payment["repeat_of"]]
    for given_name, text in filters.items():
        name = _in_british_spelling(given_name)
        if name not in FILTERS:
            raise InputError(f"There is no such filter. Choose from: {', '.join(FILTERS)}.")
        if not text:
            continue
        if name in _DATE_FILTERS:
            rows = _filter_by_date(rows, name, text)
        else:
            values = values_named(payments, name, text)
            rows = [payment for payment in rows if not values.isdisjoint(ASPECTS[name](payment))]
    return rows


def _spending_row(value: Any, currency: str, charges: list[Decimal]) -> Fields:
    total = sum(charges, Decimal())
    return {
        "value": value,
        "currency": currency,
        "count": len(charges),
        "total": total,
        "mean": in_pennies(total / len(charges)),
        "min": min(charges),
        "max": max(charges),
    }


def spending(payments: Iterable[Fields], values_of: Callable[[Fields], list[Any]]) -> list[Fields]:
    """Sums up the payments for each currency and each value that `values_of` gives them, the largest total first.

    An article's payments are added together first, so the count, mean, minimum and maximum are of articles.
    """
    # (value, currency) -> article -> what was paid for it
    paid: dict[tuple[Any, str], dict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for payment in payments:
        if payment["amount"] is not None:
            for value in values_of(payment) or [None]:
                paid[value, payment["currency"]][payment["article_id"]] += payment["amount"]
    rows = [_spending_row(value, currency, list(charges.values())) for (value, currency), charges in paid.items()]
    return sorted(rows, key=lambda row: (row["currency"], -row["total"], str(row["value"])))


def stats(payments: list[Fields], aspect: str, filters: Mapping[str, str]) -> tuple[list[Fields], int]:
    """Returns the spending by an aspect, and how many payments it leaves out because their amount is unknown."""
    passing = chosen(payments, filters)
    rows = spending(passing, ASPECTS[aspect])
    if filters.get(aspect):  # a payment that passes for one funder must not bring in rows for its others
        values = values_named(payments, aspect, filters[aspect])
        rows = [row for row in rows if row["value"] in values]
    return rows, unknown_amounts(passing)


def unknown_amounts(payments: Iterable[Fields]) -> int:
    return sum(payment["amount"] is None for payment in payments)


def interval_of(period: str | None, interval: str, year_start: int = 1) -> str | None:
    """Names the year, quarter or month in which a date falls, or returns None if the date is too rough to tell.

    `year_start` is the month in which the reporting year starts. Unless that is January, a year is like "2024/25".
    """
    is_calendar_year = year_start == 1
    if not period or len(period) == len("2026"):
        return period if interval == "year" and is_calendar_year else None
    year = int(period[:4])
    month = int(period[5:7])
    if interval == "month":
        return period[:7]
    if interval != "year":
        return f"{year}-Q{(month + 2) // 3}"
    first_year = year - 1 if month < year_start else year
    return str(first_year) if is_calendar_year else f"{first_year}/{(first_year + 1) % 100:02}"


def history(payments: Iterable[Fields], interval: str, year_start: int = 1) -> list[Fields]:
    """Returns the spending in each year, quarter or month, in order. What cannot be placed in time comes last."""
    rows = spending(payments, lambda payment: [interval_of(payment["spent_on"], interval, year_start)])
    return sorted(rows, key=lambda row: (row["value"] or _AFTER_ANY_DATE, row["currency"]))


def article_counts(payments: Iterable[Fields], interval: str, year_start: int = 1) -> list[Fields]:
    """Counts the articles in each year, quarter or month, whatever the currency, and even if the amount is unknown."""
    articles = defaultdict(set)
    for payment in payments:
        articles[interval_of(payment["spent_on"], interval, year_start)].add(payment["article_id"])
    in_order = sorted(articles, key=lambda value: value or _AFTER_ANY_DATE)
    return [{"value": value, "count": len(articles[value])} for value in in_order]
