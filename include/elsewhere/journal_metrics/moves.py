"""Whether a paper went to a journal of higher, like or lower standing than the one that rejected it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.journal_metrics.catalogue import ByYear, Catalogue, JournalName, nearest_year
from elsewhere.journal_metrics.imports import given_issns
from elsewhere.register.journals import list_journals
from elsewhere.store import facts
from elsewhere.store.home import Home
from elsewhere.store.schemas.journal_metrics import OPENALEX_PAPERS
from elsewhere.store.schemas.tracking import STANDING_COLUMNS
from elsewhere.store.table import Row, Table, with_columns
from elsewhere.text.issns import issns_in
from elsewhere.text.journals import journal_key

LEVEL_BAND = 0.1  # of the rejecting journal's figure, either way
_COMPARISON = Table("comparison", "", [column for column in STANDING_COLUMNS if column.name != "fwci"])


class Way(NamedTuple):
    """From a rejecting journal to a destination. It is empty for a manuscript that is not published."""

    journal: str
    destination: str
    issns: str
    year: int | None


def direction(own: float, destination: float) -> str:
    if round(abs(destination - own) - LEVEL_BAND * own, 9) <= 0:
        return "level"
    return "up" if destination > own else "down"


def _comparison(own: ByYear, destination: ByYear, kind: str, wanted: int | None) -> dict[str, Any]:
    """Of one year, unless the two journals have none in common."""
    common = own.keys() & destination.keys()
    ours, theirs = (
        figures[nearest_year(common or figures, wanted)] if figures else None for figures in (own, destination)
    )
    if not (named := theirs or ours):
        return {}
    return {
        "moved": ours and theirs and direction(ours.value, theirs.value),
        "journal_figure": ours and ours.value,
        "match_figure": theirs and theirs.value,
        "figure_kind": kind,
        "figure_source": named.source,
        "figure_year": named.year,
    }


def _ways(outcomes: pa.Table) -> tuple[list[Way | None], pa.Array]:
    """The distinct ones, and each manuscript's place among them."""
    is_published = pc.equal(outcomes["status"], "published")
    year = pc.year(pc.coalesce(outcomes["decided"], outcomes["submitted"])).cast(pa.string())
    parts = (outcomes["journal"], outcomes["match_journal"], outcomes["match_issns"], year)
    joined = pc.if_else(is_published, pc.binary_join_element_wise(*parts, "\n", null_handling="replace"), "")
    coded = joined.combine_chunks().dictionary_encode()
    split = (text.split("\n") if text else None for text in coded.dictionary.to_pylist())
    return [Way(one[0], one[1], one[2], int(one[3] or 0) or None) if one else None for one in split], coded.indices


class Standing:
    """The journals of some outcomes, and their figures."""

    def __init__(self, home: Home, outcomes: pa.Table) -> None:
        self._home, self._outcomes, given = home, outcomes, given_issns(home)
        self._ways, self._places = _ways(outcomes)
        counts = {row["values"]: row["counts"] for row in self._places.value_counts().to_pylist()}
        self._counts = Counter({way: counts[at] for at, way in enumerate(self._ways) if way})
        self.destinations = {
            (name, issns): JournalName.of([name], issns_in(issns), given)
            for name, issns in {(way.destination, way.issns) for way in self._counts}
        }
        self.own = self._own_journals(given)
        self._catalogue = Catalogue(home, [*self.own.values(), *self.destinations.values()])
        self._figures = cache(self._catalogue.figures)
        self.kind = self._catalogue.kind_in_use(self._compared)

    def _own_journals(self, given: dict[str, list[str]]) -> dict[str, JournalName]:
        """Papers that were found in a journal of its name tell its ISSNs, unless a person has."""
        seen = defaultdict(set)
        for name, issns in self.destinations:
            seen[journal_key(name)].update(issns_in(issns))
        own = {}
        for journal in (journal for journal in list_journals(self._home) if journal.name):
            named = JournalName.of([journal.name, *journal.other_names], (), given)
            own[journal.name] = (
                named if named.issns else named._replace(issns=tuple(sorted(seen[journal_key(journal.name)])))
            )
        return own

    def _both(self, way: Way, kind: str) -> tuple[ByYear, ByYear]:
        own = self._figures(self.own[way.journal], kind) if way.journal in self.own else {}
        return own, self._figures(self.destinations[way.destination, way.issns], kind)

    def _compared(self, kind: str) -> int:
        return sum(count for way, count in self._counts.items() if all(self._both(way, kind)))

    def in_outcomes(self) -> pa.Table:
        compared = _COMPARISON.build(
            [_comparison(*self._both(way, self.kind), self.kind, way.year) if way else {} for way in self._ways]
        ).take(self._places)
        papers = facts.read(self._home, OPENALEX_PAPERS, ["fwci"])
        fwci = papers["fwci"].take(pc.index_in(self._outcomes["doi"], value_set=papers["doi"].combine_chunks()))
        fwci = pc.if_else(pc.equal(self._outcomes["status"], "published"), fwci, None)
        return with_columns(self._outcomes, **{name: compared[name] for name in compared.column_names}, fwci=fwci)

    def _rows(self, name: str, journal: JournalName, is_own: bool, manuscripts: int) -> Iterator[Row]:
        figures = sorted(self._figures(journal, self.kind).values(), key=lambda figure: figure.year or 0)
        issns = " ".join(sorted({*journal.issns, *(issn for figure in figures for issn in figure.issns)}))
        row = {"journal": name or None, "issns": issns or None, "is_own": is_own, "manuscripts": manuscripts}
        for figure in figures:
            yield figure._asdict() | row | {"kind": self.kind, "figure": figure.value}
        if not figures:
            yield row

    def journals(self, rejected: pa.Table) -> list[Row]:
        """For the journals of these manuscripts. Those that took most come first."""
        own, took = Counter(rejected["journal"].drop_null().to_pylist()), Counter[tuple[str, str]]()
        published = rejected.filter(pc.field("status") == "published")
        groups = published.group_by(["match_journal", "match_issns"]).aggregate([([], "count_all")])
        for group in groups.to_pylist():
            took[group["match_journal"] or "", group["match_issns"] or ""] += group["count_all"]
        rows = [
            row for name in sorted(own.keys() & self.own) for row in self._rows(name, self.own[name], True, own[name])
        ]
        for there in sorted(took, key=lambda there: (-took[there], there)):
            rows += self._rows(there[0], self.destinations[there], False, took[there])
        return rows
