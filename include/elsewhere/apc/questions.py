"""Questions about spending. Currencies are never added together, and an unknown amount is in no figure."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from typing import Any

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
_KEYS: dict[str, Callable[[str], str]] = {
    "publisher": publisher_key,
    "journal": journal_key,
    "author": orcid,
    "licence": lambda name: name_key(licence_name(name)),
}
_RANGES = {
    "date_applied_from": ("applied_on", True),
    "date_applied_to": ("applied_on", False),
    "publication_date_from": ("published_on", True),
    "publication_date_to": ("published_on", False),
    "from": ("spent_on", True),
    "until": ("spent_on", False),
}
FILTERS = (*ASPECTS, *_RANGES)
INTERVALS = ("year", "quarter", "month")


def known_aspect(name: str) -> str:
    if (name := name.replace("license", "licence")) not in ASPECTS:
        raise InputError(f"There is no such aspect. Choose from: {', '.join(ASPECTS)}.")
    return name


def values_named(payments: list[Fields], aspect: str, wanted: str) -> set[str]:
    """The aspect's values that a user means, in any spelling that was reported; a journal also by its ISSN."""
    key, issn = _KEYS.get(aspect, name_key), set(issns_in(wanted)) if aspect == "journal" else set()
    found = set()
    if aspect == "publisher":  # an acronym may stand for a name that was spelt out
        usual = usual_spellings((payment["original_publisher"] for payment in payments), key)
        wanted = next((usual[name] for name in usual if key(name) == key(wanted)), wanted)
    for payment in payments:
        values = set(filter(None, ASPECTS[aspect](payment)))
        found |= {value for value in values if key(value) == key(wanted)}
        found |= set() if issn.isdisjoint(payment["issns"]) else values
    return found


def _within(name: str, text: str) -> Callable[[Fields], bool]:
    """A payment dated only by its year or month passes if all of that does."""
    column, is_start = _RANGES[name]
    period = re.sub(r"T.*", "", text)
    if not period or from_parts(period.split("-")) != period:
        raise InputError(f"{name} must be a date like 2026-01-31, or a month or a year.")
    if is_start:
        return lambda payment: bool(payment[column]) and first_day(payment[column]) >= first_day(period)
    return lambda payment: bool(payment[column]) and last_day(payment[column]) <= last_day(period)


def chosen(payments: list[Fields], filters: Mapping[str, str]) -> list[Fields]:
    """The payments that count, and that pass every filter."""
    rows = [payment for payment in payments if not payment["repeat_of"]]
    for name, text in filters.items():
        if (name := name.replace("license", "licence")) not in FILTERS:
            raise InputError(f"There is no such filter. Choose from: {', '.join(FILTERS)}.")
        if text and name in _RANGES:
            rows = list(filter(_within(name, text), rows))
        elif text:
            values = values_named(payments, name, text)
            rows = [payment for payment in rows if not values.isdisjoint(ASPECTS[name](payment))]
    return rows


def spending(payments: Iterable[Fields], values_of: Callable[[Fields], list[Any]]) -> list[Fields]:
    """By value and currency, the largest total first."""
    paid: dict[tuple[Any, str], dict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for payment in payments:
        if payment["amount"] is not None:
            for value in values_of(payment) or [None]:
                paid[value, payment["currency"]][payment["article_id"]] += payment["amount"]
    rows = [
        {"value": value, "currency": currency, "count": len(sums), "total": (total := sum(sums.values(), Decimal()))}
        | {"mean": in_pennies(total / len(sums)), "min": min(sums.values()), "max": max(sums.values())}
        for (value, currency), sums in paid.items()
    ]
    return sorted(rows, key=lambda row: (row["currency"], -row["total"], str(row["value"])))


def stats(payments: list[Fields], aspect: str, filters: Mapping[str, str]) -> tuple[list[Fields], int]:
    """Spending by an aspect, and how many payments are left out because their amount is unknown."""
    rows = chosen(payments, filters)
    found = spending(rows, ASPECTS[aspect])
    if filters.get(aspect):
        values = values_named(payments, aspect, filters[aspect])
        found = [row for row in found if row["value"] in values]
    return found, unknown_amounts(rows)


def unknown_amounts(payments: Iterable[Fields]) -> int:
    return sum(payment["amount"] is None for payment in payments)


def interval_of(period: str | None, interval: str, year_start: int = 1) -> str | None:
    """None where the date is too rough to tell."""
    if not period or len(period) == 4:
        return period if interval == "year" and year_start == 1 else None
    year, month = int(period[:4]), int(period[5:7])
    if interval != "year":
        return period[:7] if interval == "month" else f"{year}-Q{(month + 2) // 3}"
    year -= month < year_start
    return str(year) if year_start == 1 else f"{year}/{(year + 1) % 100:02}"


def history(payments: Iterable[Fields], interval: str, year_start: int = 1) -> list[Fields]:
    """In order of time, and last what cannot be placed."""
    rows = spending(payments, lambda payment: [interval_of(payment["spent_on"], interval, year_start)])
    return sorted(rows, key=lambda row: (row["value"] or "~", row["currency"]))


def article_counts(payments: Iterable[Fields], interval: str, year_start: int = 1) -> list[Fields]:
    """Whatever the currency, and whether or not the amount is known."""
    articles = defaultdict(set)
    for payment in payments:
        articles[interval_of(payment["spent_on"], interval, year_start)].add(payment["article_id"])
    return [{"value": value, "count": len(articles[value])} for value in sorted(articles, key=lambda v: v or "~")]
