"""Every figure that the home has for some journals, found by any ISSN or else by folded name."""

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

OPENALEX, CITEDNESS = "OpenAlex", "2-year mean citedness"
CHOSEN_KIND = "figure_kind"  # among the home's settings


class JournalName(NamedTuple):
    keys: tuple[str, ...]  # its folded names, the present one first
    issns: tuple[str, ...]

    @classmethod
    def of(cls, names: Iterable[str | None], issns: Iterable[str], given: dict[str, list[str]]) -> "JournalName":
        keys = tuple(dict.fromkeys(filter(None, (journal_key(name or "") for name in names))))
        return cls(keys, tuple(dict.fromkeys([*(issn for key in keys for issn in given.get(key, ())), *issns])))


class Figure(NamedTuple):
    value: float
    year: int | None
    source: str
    quartile: int | None
    issns: tuple[str, ...]
    joined_by: str


ByYear = dict[int | None, Figure]


def nearest_year(years: Iterable[int | None], wanted: int | None) -> int | None:
    """The earlier of two that are as near, and the latest if none is wanted. A table without a year comes last."""
    return min(years, key=lambda year: (year is None, abs((year or 0) - (wanted or 9999)), year))


def _fetched_figures(home: Home) -> pa.Table:
    """OpenAlex gives 0 for a journal whose recent papers it lacks. Asked by two ISSNs, a journal is there once."""
    answers = facts.read(home, OPENALEX_JOURNALS).filter(pc.field("citedness") > 0).sort_by("stamp").to_pylist()
    latest = {(row["year"], *row["issns"]): row for row in answers}
    about = {"kind": CITEDNESS, "source": OPENALEX}
    return METRIC_ROWS.build(
        [
            row | about | {"name_key": journal_key(row["name"] or ""), "figure": row["citedness"]}
            for row in latest.values()
        ]
    )


def _concerning(rows: pa.Table, keys: pa.Array, issns: pa.Array) -> list[Row]:
    is_wanted = np.array(pc.is_in(rows["name_key"], value_set=keys).to_pylist(), bool)
    listed = rows["issns"].combine_chunks()
    is_wanted[pc.list_parent_indices(listed).filter(pc.is_in(listed.flatten(), value_set=issns)).to_numpy()] = True
    return list(rows.filter(pa.array(is_wanted)).to_pylist())


class Catalogue:
    def __init__(self, home: Home, journals: Collection[JournalName]) -> None:
        keys = value_set({key for journal in journals for key in journal.keys})
        issns = value_set({issn for journal in journals for issn in journal.issns})
        self.kinds: dict[str, str] = {}  # by their comparable form
        # Kind and ISSN or name -> year -> the rows of the latest table that has it.
        self._rows: dict[tuple[str, str], dict[int | None, list[Row]]] = defaultdict(dict)
        for table in (_fetched_figures(home), *imported_metrics(home)):
            for kind in table["kind"].unique().to_pylist():
                self.kinds.setdefault(squeezed(kind), kind)
            self._add(_concerning(table, keys, issns))
        self._chosen = self.kinds.get(squeezed(stored_settings(home).get(CHOSEN_KIND) or ""))

    def _add(self, rows: list[Row]) -> None:
        found = defaultdict(list)
        for row in rows:
            for name in filter(None, (row["name_key"], *row["issns"])):
                found[self.kinds[squeezed(row["kind"])], name, row["year"]].append(row)
        for (kind, name, year), its in found.items():
            self._rows[kind, name][year] = its

    def figures(self, journal: JournalName, kind: str) -> ByYear:
        """A name that two journals of a table share says nothing. One that an ISSN has found needs no name."""
        for joined_by, names in (("issn", journal.issns), ("name", journal.keys)):
            found: ByYear = {}
            for name in names:
                for year, rows in self._rows.get((kind, name), {}).items():
                    if len({row["figure"] for row in rows}) == 1:
                        about = rows[0]["source"], rows[0]["quartile"], tuple(rows[0]["issns"]), joined_by
                        found.setdefault(year, Figure(rows[0]["figure"], year, *about))
            if found:
                return found
        return {}

    def kind_in_use(self, coverage: Callable[[str], int]) -> str:
        """The one that was chosen, or else the imported one that covers most. OpenAlex's is for want of any."""
        covered = {} if self._chosen else {kind: coverage(kind) for kind in sorted(self.kinds.values())}
        order = {kind: (count > 0, kind != CITEDNESS, count) for kind, count in covered.items()}
        return self._chosen or max(order, key=order.__getitem__, default="")
