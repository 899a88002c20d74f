"""Looks up the metrics that the home holds for some journals, by ISSN or else by folded name.

A metric is a number such as an impact factor, and its kind says which. Metrics come from tables that a person
imported, and from OpenAlex. Where several tables give one kind for one journal and year, the latest table counts.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.journal_metrics.imports import imported_metrics
from elsewhere.store import facts
from elsewhere.store.home import Home
from elsewhere.store.home_settings import stored_settings
from elsewhere.store.schemas.journal_metrics import METRIC_ROWS, OPENALEX_JOURNALS
from elsewhere.store.table import Row, value_set
from elsewhere.text.headings import squeezed
from elsewhere.text.journals import journal_key

OPENALEX = "OpenAlex"
CITEDNESS = "2-year mean citedness"  # the kind of metric that OpenAlex gives
CHOSEN_KIND = "figure_kind"  # the home's setting that names the kind to compare


class JournalName(NamedTuple):
    """Everything that a journal can be looked up by."""

    keys: tuple[str, ...]  # its folded names, the present one first
    issns: tuple[str, ...]

    @classmethod
    def of(cls, names: Iterable[str | None], issns: Iterable[str], given: dict[str, list[str]]) -> "JournalName":
        """Folds a journal's names and gathers its ISSNs. Those in `given`, which a person supplied, come first."""
        folded = [journal_key(name or "") for name in names]
        keys = tuple(dict.fromkeys(key for key in folded if key))
        given_issns = [issn for key in keys for issn in given.get(key, ())]
        return cls(keys, tuple(dict.fromkeys([*given_issns, *issns])))


class Metric(NamedTuple):
    """One journal's metric of one kind, for one year."""

    value: float
    year: int | None  # None if its table names no year
    source: str
    quartile: int | None
    issns: tuple[str, ...]
    joined_by: str  # how the journal was found in the table: "issn" or "name"


MetricsByYear = dict[int | None, Metric]


def nearest_year(years: Iterable[int | None], wanted: int | None) -> int | None:
    """Returns the year that is nearest to `wanted`, or the latest if no year is wanted.

    Of two that are as near, it takes the earlier. None stands for a table without a year, and is the last resort.
    """
    target = wanted or 9999
    known = [year for year in years if year is not None]
    return min(known, key=lambda year: (abs(year - target), year), default=None)


def _openalex_metrics(home: Home) -> pa.Table:
    """Returns what was fetched from OpenAlex, in the shape of an imported table."""
    # OpenAlex gives 0 for a journal whose recent papers it lacks.
    answers = facts.read(home, OPENALEX_JOURNALS).filter(pc.field("citedness") > 0)
    # A journal that was asked for by two ISSNs has answered twice.
    latest = {(row["year"], *row["issns"]): row for row in answers.sort_by("stamp").to_pylist()}
    rows = []
    for answer in latest.values():
        name_key = journal_key(answer["name"] or "")
        rows.append(
            answer | {"kind": CITEDNESS, "source": OPENALEX, "name_key": name_key, "figure": answer["citedness"]}
        )
    return METRIC_ROWS.build(rows)


def _rows_about(table: pa.Table, keys: pa.Array, issns: pa.Array) -> list[Row]:
    """Returns the rows of a table of metrics that have one of these folded names, or one of these ISSNs."""
    is_wanted = np.array(pc.is_in(table["name_key"], value_set=keys).to_pylist(), bool)
    issn_lists = table["issns"].combine_chunks()
    is_wanted_issn = pc.is_in(issn_lists.flatten(), value_set=issns)
    rows_with_wanted_issn = pc.list_parent_indices(issn_lists).filter(is_wanted_issn)
    is_wanted[rows_with_wanted_issn.to_numpy()] = True
    return list(table.filter(pa.array(is_wanted)).to_pylist())


class Catalogue:
    """The home's metrics for the journals that it is made with. `kinds` has every kind, whatever the journals."""

    def __init__(self, home: Home, journals: Collection[JournalName]) -> None:
        keys = value_set({key for journal in journals for key in journal.keys})
        issns = value_set({issn for journal in journals for issn in journal.issns})
        self.kinds: dict[str, str] = {}  # each kind as it was first spelt, by its comparable form
        # (kind, ISSN or folded name) -> year -> the rows of the latest table that has it.
        self._rows: dict[tuple[str, str], dict[int | None, list[Row]]] = defaultdict(dict)
        for table in (_openalex_metrics(home), *imported_metrics(home)):
            for kind in table["kind"].unique().to_pylist():
                self.kinds.setdefault(squeezed(kind), kind)
            self._add_table(_rows_about(table, keys, issns))
        chosen_kind = stored_settings(home).get(CHOSEN_KIND) or ""
        self._chosen_kind = self.kinds.get(squeezed(chosen_kind))

    def _add_table(self, rows: list[Row]) -> None:
        """Files one table's rows under each of their names and ISSNs, in place of an earlier table's."""
        grouped = defaultdict(list)
        for row in rows:
            kind = self.kinds[squeezed(row["kind"])]
            for identifier in filter(None, (row["name_key"], *row["issns"])):
                grouped[kind, identifier, row["year"]].append(row)
        for (kind, identifier, year), group in grouped.items():
            self._rows[kind, identifier][year] = group

    def metrics(self, journal: JournalName, kind: str) -> MetricsByYear:
        """Returns a journal's metrics of one kind. Its names are tried only if its ISSNs find nothing."""
        return self._find(kind, journal.issns, "issn") or self._find(kind, journal.keys, "name")

    def _find(self, kind: str, identifiers: Iterable[str], joined_by: str) -> MetricsByYear:
        found: MetricsByYear = {}
        for identifier in identifiers:
            for year, rows in self._rows.get((kind, identifier), {}).items():
                # Rows that disagree are two journals of one name, and we cannot tell which is meant.
                if year not in found and len({row["figure"] for row in rows}) == 1:
                    row = rows[0]
                    found[year] = Metric(
                        row["figure"], year, row["source"], row["quartile"], tuple(row["issns"]), joined_by
                    )
        return found

    def kind_in_use(self, coverage: Callable[[str], int]) -> str:
        """Returns the kind that a person chose, or else the imported kind with the greatest `coverage`.

        OpenAlex's kind is used only if no imported one covers anything. A home without metrics gives "".
        """
        if self._chosen_kind:
            return self._chosen_kind

        def preference(kind: str) -> tuple[bool, bool, int]:
            covered = coverage(kind)
            return covered > 0, kind != CITEDNESS, covered

        return max(sorted(self.kinds.values()), key=preference, default="")
