"""Works out whether a paper went to a journal of higher, like or lower standing than the one that rejected it."""

from collections import Counter, defaultdict
from functools import cache
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.journal_metrics.catalogue import Catalogue, JournalName, Metric, MetricsByYear, nearest_year
from elsewhere.journal_metrics.imports import given_issns
from elsewhere.register.journals import list_journals
from elsewhere.store import facts
from elsewhere.store.home import Home
from elsewhere.store.schemas.journal_metrics import OPENALEX_PAPERS
from elsewhere.store.schemas.tracking import STANDING_COLUMNS
from elsewhere.store.table import Row, Table, with_columns
from elsewhere.text.issns import issns_in
from elsewhere.text.journals import journal_key

LEVEL_BAND = 0.1  # a destination within this share of the rejecting journal's metric is of like standing
_COMPARISON = Table("comparison", "", [column for column in STANDING_COLUMNS if column.name != "fwci"])


class Move(NamedTuple):
    """A paper's way from the journal that rejected it to the one that published it. Many manuscripts share one."""

    journal: str
    destination: str
    issns: str  # the destination's
    year: int | None  # of the rejection


def direction(own: float, destination: float) -> str:
    """Returns "up", "level" or "down", from the metrics of the rejecting journal and of the destination."""
    beyond_band = abs(destination - own) - LEVEL_BAND * own
    if round(beyond_band, 9) <= 0:  # rounded, so that exactly a tenth is level
        return "level"
    return "up" if destination > own else "down"


def _nearest_metric(metrics: MetricsByYear, common_years: set[int | None], year: int | None) -> Metric | None:
    if not metrics:
        return None
    return metrics[nearest_year(common_years or metrics.keys(), year)]


def _comparison(own: MetricsByYear, destination: MetricsByYear, kind: str, year: int | None) -> dict[str, Any]:
    """Returns the columns of an outcome that compare two journals, by their metrics nearest to `year`.

    Both metrics are of the same year, unless the journals have no year in common.
    """
    common_years = own.keys() & destination.keys()
    ours = _nearest_metric(own, common_years, year)
    theirs = _nearest_metric(destination, common_years, year)
    cited = theirs or ours
    if not cited:
        return {}
    return {
        "moved": direction(ours.value, theirs.value) if ours and theirs else None,
        "journal_figure": ours.value if ours else None,
        "match_figure": theirs.value if theirs else None,
        "figure_kind": kind,
        "figure_source": cited.source,
        "figure_year": cited.year,
    }


def _distinct_moves(outcomes: pa.Table) -> tuple[list[Move | None], pa.Array]:
    """Returns the distinct moves, and each manuscript's index among them. None is the move of the unpublished.

    Each move is joined into one text, so that Arrow finds the distinct ones and Python loops only over those.
    """
    year = pc.year(pc.coalesce(outcomes["decided"], outcomes["submitted"])).cast(pa.string())
    columns = (outcomes["journal"], outcomes["match_journal"], outcomes["match_issns"], year)
    texts = pc.binary_join_element_wise(*columns, "\n", null_handling="replace")
    texts = pc.if_else(pc.equal(outcomes["status"], "published"), texts, "")
    encoded = texts.combine_chunks().dictionary_encode()
    moves = [_split_move(text) if text else None for text in encoded.dictionary.to_pylist()]
    return moves, encoded.indices


def _split_move(text: str) -> Move:
    parts = text.split("\n")
    return Move(journal=parts[0], destination=parts[1], issns=parts[2], year=int(parts[3]) if parts[3] else None)


class Standing:
    """Compares the standing of the journals in some outcomes.

    `own` has the rejecting journals by name, and `destinations` the publishing ones by name and ISSNs. `kind` is the
    kind of metric that they are compared by.
    """

    def __init__(self, home: Home, outcomes: pa.Table) -> None:
        self._home = home
        self._outcomes = outcomes
        self._moves, self._move_indices = _distinct_moves(outcomes)
        counts = {row["values"]: row["counts"] for row in self._move_indices.value_counts().to_pylist()}
        self._manuscripts_by_move = {move: counts[index] for index, move in enumerate(self._moves) if move}

        given = given_issns(home)
        destinations = {(move.destination, move.issns) for move in self._manuscripts_by_move}
        self.destinations = {
            (name, issns): JournalName.of([name], issns_in(issns), given) for name, issns in destinations
        }
        self.own = self._own_journals(given)

        catalogue = Catalogue(home, [*self.own.values(), *self.destinations.values()])
        self._metrics = cache(catalogue.metrics)
        self.kind = catalogue.kind_in_use(self._count_comparable)

    def _own_journals(self, given: dict[str, list[str]]) -> dict[str, JournalName]:
        """Names the home's journals. One that nobody gave ISSNs takes those of the destinations of its name."""
        seen_issns = defaultdict(set)
        for name, issns in self.destinations:
            seen_issns[journal_key(name)].update(issns_in(issns))
        own = {}
        for journal in list_journals(self._home):
            if not journal.name:
                continue
            named = JournalName.of([journal.name, *journal.other_names], (), given)
            if not named.issns:
                named = named._replace(issns=tuple(sorted(seen_issns[journal_key(journal.name)])))
            own[journal.name] = named
        return own

    def _metrics_at_both_ends(self, move: Move, kind: str) -> tuple[MetricsByYear, MetricsByYear]:
        own = self._metrics(self.own[move.journal], kind) if move.journal in self.own else {}
        destination = self._metrics(self.destinations[move.destination, move.issns], kind)
        return own, destination

    def _count_comparable(self, kind: str) -> int:
        """Counts the manuscripts whose two journals both have a metric of this kind."""
        moves = self._manuscripts_by_move
        return sum(count for move, count in moves.items() if all(self._metrics_at_both_ends(move, kind)))

    def _compare(self, move: Move) -> dict[str, Any]:
        own, destination = self._metrics_at_both_ends(move, self.kind)
        return _comparison(own, destination, self.kind, move.year)

    def _field_weighted_impacts(self) -> pa.ChunkedArray:
        """Returns each published paper's field-weighted citation impact (FWCI), as OpenAlex gave it."""
        papers = facts.read(self._home, OPENALEX_PAPERS, ["fwci"])
        paper_indices = pc.index_in(self._outcomes["doi"], value_set=papers["doi"].combine_chunks())
        is_published = pc.equal(self._outcomes["status"], "published")
        return pc.if_else(is_published, papers["fwci"].take(paper_indices), None)

    def in_outcomes(self) -> pa.Table:
        """Returns the outcomes with their columns on standing filled in."""
        by_move = _COMPARISON.build([self._compare(move) if move else {} for move in self._moves])
        by_manuscript = by_move.take(self._move_indices)
        columns = {name: by_manuscript[name] for name in by_manuscript.column_names}
        return with_columns(self._outcomes, **columns, fwci=self._field_weighted_impacts())

    def _journal_rows(self, name: str, journal: JournalName, manuscripts: int, is_own: bool) -> list[Row]:
        """Returns a row for each year's metric of a journal, oldest first, or one row without if it has none."""
        metrics = sorted(self._metrics(journal, self.kind).values(), key=lambda metric: metric.year or 0)
        issns = set(journal.issns).union(*(metric.issns for metric in metrics))
        row = {
            "journal": name or None,
            "issns": " ".join(sorted(issns)) or None,
            "is_own": is_own,
            "manuscripts": manuscripts,
        }
        if not metrics:
            return [row]
        return [metric._asdict() | row | {"kind": self.kind, "figure": metric.value} for metric in metrics]

    def journals(self, rejected: pa.Table) -> list[Row]:
        """Returns the rows of the table `journals` for these manuscripts.

        The home's own journals come first, by name. Then come the destinations, from the one that took most.
        """
        rows = []
        rejections = Counter(rejected["journal"].drop_null().to_pylist())
        for name in sorted(rejections.keys() & self.own):
            rows += self._journal_rows(name, self.own[name], rejections[name], is_own=True)
        taken = _count_by_destination(rejected)
        for name, issns in sorted(taken, key=lambda destination: (-taken[destination], destination)):
            rows += self._journal_rows(name, self.destinations[name, issns], taken[name, issns], is_own=False)
        return rows


def _count_by_destination(outcomes: pa.Table) -> Counter[tuple[str, str]]:
    """Counts the published manuscripts by their destination's name and ISSNs."""
    published = outcomes.filter(pc.field("status") == "published")
    groups = published.group_by(["match_journal", "match_issns"]).aggregate([([], "count_all")])
    counts = Counter[tuple[str, str]]()
    for group in groups.to_pylist():
        counts[group["match_journal"] or "", group["match_issns"] or ""] += group["count_all"]
    return counts
