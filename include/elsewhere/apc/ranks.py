"""Sets journals' standing against what they charge, for the whole sector and for chosen publishers."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from elsewhere.apc.documents import Fields
from elsewhere.apc.questions import ASPECTS, chosen, spending, values_named
from elsewhere.errors import InputError
from elsewhere.journal_metrics.catalogue import Catalogue, JournalName, Metric, nearest_year
from elsewhere.journal_metrics.imports import given_issns
from elsewhere.store.home import Home

# Bands of a metric, with their upper bounds. Each is twice the one before, since every kind of metric has a long tail.
BANDS = {"under 0.5": 0.5, "0.5 to 1": 1, "1 to 2": 2, "2 to 4": 4, "4 to 8": 8, "8 or more": float("inf")}
MOST_PUBLISHERS = 6


def _journal(payment: Fields) -> str | None:
    return ASPECTS["journal"](payment)[0]


def _busiest_year(payments: list[Fields]) -> int:
    """Returns the year in which most of these payments were made, the earliest in a tie. Undated ones count as 0."""
    counts = Counter(int(payment["spent_on"][:4]) if payment["spent_on"] else 0 for payment in payments)
    return max(sorted(counts), key=lambda year: counts[year])


def _journal_metrics(home: Home, payments: list[Fields]) -> tuple[str, dict[str, Metric]]:
    """Returns the kind of metric in use, and each journal's metric nearest to the year of most of its payments."""
    by_journal = defaultdict(list)
    for payment in payments:
        if name := _journal(payment):
            by_journal[name].append(payment)
    given = given_issns(home)
    journals = {}
    for name, paid in by_journal.items():
        issns = {issn for payment in paid for issn in payment["issns"]}
        journals[name] = JournalName.of([name], sorted(issns), given)
    catalogue = Catalogue(home, list(journals.values()))

    def count_covered(kind: str) -> int:
        return sum(1 for journal in journals.values() if catalogue.metrics(journal, kind))

    kind = catalogue.kind_in_use(count_covered)
    metrics = {}
    for name, journal in journals.items():
        if by_year := catalogue.metrics(journal, kind):
            metrics[name] = by_year[nearest_year(by_year, _busiest_year(by_journal[name]))]
    return kind, metrics


def _band(payment: Fields, metrics: dict[str, Metric]) -> str | None:
    metric = metrics.get(_journal(payment) or "")
    if not metric:
        return None
    return next(band for band, upper_bound in BANDS.items() if metric.value < upper_bound)


def _spending_by_band(payments: list[Fields], metrics: dict[str, Metric]) -> list[Fields]:
    """Returns the spending in each band, from the lowest. Journals without a metric come last."""
    rows = spending(payments, lambda payment: [_band(payment, metrics)])
    order = [*BANDS, None]
    return sorted(rows, key=lambda row: (row["currency"], order.index(row["value"])))


def _spending_by_journal(payments: list[Fields], metrics: dict[str, Metric]) -> list[Fields]:
    """Returns the spending on each journal that has a metric, with that metric and the journal's publisher."""
    rows = []
    for row in spending(payments, lambda payment: [(_journal(payment), payment["publisher"])]):
        name, publisher = row["value"]
        if metric := metrics.get(name):
            journal = {"value": name, "publisher": publisher}
            standing = {"figure": metric.value, "year": metric.year, "quartile": metric.quartile}
            rows.append(row | journal | standing)
    return rows


def rank_against_charge(
    home: Home, payments: list[Fields], filters: Mapping[str, str], publishers: Sequence[str] = ()
) -> dict[str, Any]:
    """Returns the spending by band of standing for the sector and for each of `publishers`, and that by journal.

    The sector is every payment that passes the filters, and each of the publishers is a part of it.
    """
    if len(publishers) > MOST_PUBLISHERS:
        raise InputError(f"Compare at most {MOST_PUBLISHERS} publishers.")
    sector = chosen(payments, filters)
    kind, metrics = _journal_metrics(home, sector)
    by_publisher = {}
    for asked_for in publishers:
        spellings = values_named(payments, "publisher", asked_for)
        paid = [payment for payment in sector if payment["publisher"] in spellings]
        by_publisher[min(spellings, default=asked_for)] = _spending_by_band(paid, metrics)
    return {
        "kind": kind if metrics else None,
        "sources": sorted({metric.source for metric in metrics.values()}),
        "sector": _spending_by_band(sector, metrics),
        "publishers": by_publisher,
        "journals": _spending_by_journal(sector, metrics),
    }
