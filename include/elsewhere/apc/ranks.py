"""Journals' standing against their average charge."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from elsewhere.apc.documents import Fields
from elsewhere.apc.questions import ASPECTS, chosen, spending, values_named
from elsewhere.errors import InputError
from elsewhere.journal_metrics.catalogue import Catalogue, Figure, JournalName, nearest_year
from elsewhere.journal_metrics.imports import given_issns
from elsewhere.store.home import Home

# Each is twice the one before, since figures of every kind have a long tail.
BANDS = {"under 0.5": 0.5, "0.5 to 1": 1, "1 to 2": 2, "2 to 4": 4, "4 to 8": 8, "8 or more": float("inf")}
MOST_PUBLISHERS = 6


def _journal(payment: Fields) -> str | None:
    return ASPECTS["journal"](payment)[0]


def _figures(home: Home, payments: list[Fields]) -> tuple[str, dict[str, Figure]]:
    """The kind, and each journal's figure for the year in which most of its charges were paid."""
    issns, years, given = defaultdict(set), defaultdict[str, Counter[str]](Counter), given_issns(home)
    for payment in payments:
        if name := _journal(payment):
            issns[name].update(payment["issns"])
            years[name][(payment["spent_on"] or "0")[:4]] += 1
    journals = {name: JournalName.of([name], sorted(its), given) for name, its in issns.items()}
    catalogue = Catalogue(home, list(journals.values()))
    kind = catalogue.kind_in_use(lambda kind: sum(bool(catalogue.figures(one, kind)) for one in journals.values()))
    by_year = {name: its for name, journal in journals.items() if (its := catalogue.figures(journal, kind))}
    usual = {name: max(sorted(years[name]), key=years[name].__getitem__) for name in by_year}
    return kind, {name: its[nearest_year(its, int(usual[name]))] for name, its in by_year.items()}


def _band(figures: dict[str, Figure], payment: Fields) -> list[str | None]:
    figure = figures.get(_journal(payment) or "")
    return [next(band for band, below in BANDS.items() if figure.value < below) if figure else None]


def _by_band(payments: list[Fields], figures: dict[str, Figure]) -> list[Fields]:
    order = [*BANDS, None]
    return sorted(
        spending(payments, partial(_band, figures)), key=lambda row: (row["currency"], order.index(row["value"]))
    )


def _by_journal(payments: list[Fields], figures: dict[str, Figure]) -> list[Fields]:
    rows = spending(payments, lambda payment: [(_journal(payment), payment["publisher"])])
    return [
        row
        | {
            "value": name,
            "publisher": publisher,
            "figure": figure.value,
            "year": figure.year,
            "quartile": figure.quartile,
        }
        for row in rows
        for name, publisher in [row["value"]]
        if (figure := figures.get(name))
    ]


def rank_against_charge(
    home: Home, payments: list[Fields], filters: Mapping[str, str], publishers: Sequence[str] = ()
) -> dict[str, Any]:
    """The sector is every payment that passes the filters, and each of the publishers is a part of it."""
    if len(publishers) > MOST_PUBLISHERS:
        raise InputError(f"Compare at most {MOST_PUBLISHERS} publishers.")
    sector = chosen(payments, filters)
    kind, figures = _figures(home, sector)
    spelt = {name: values_named(payments, "publisher", name) for name in publishers}
    return {
        "kind": kind if figures else None,
        "sources": sorted({figure.source for figure in figures.values()}),
        "sector": _by_band(sector, figures),
        "publishers": {
            min(names, default=name): _by_band([one for one in sector if one["publisher"] in names], figures)
            for name, names in spelt.items()
        },
        "journals": _by_journal(sector, figures),
    }
