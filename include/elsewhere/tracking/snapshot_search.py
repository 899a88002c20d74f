"""One manuscript's candidates in the snapshot. A repeated search looks only at what is new since the last one."""

from typing import NamedTuple

import orjson
import pyarrow as pa

from elsewhere.records import Manuscript, Work
from elsewhere.runs.candidates import gather_candidates
from elsewhere.sources.shard import Record
from elsewhere.sources.snapshot import Snapshot
from elsewhere.store import facts
from elsewhere.store.fact_schemas import SEARCHES
from elsewhere.store.home import Home

_SLOW_FIELDS = ("abstract", "assertion")  # slow to parse, and of no use in choosing candidates


class LastSearch(NamedTuple):
    mark: str
    works: str  # as JSON


class _Result(NamedTuple):
    record: Record
    rank: int | None


def last_searches(home: Home, planned: pa.Table) -> dict[str, LastSearch]:
    """By manuscript key: the last that succeeded, for the title and names that the manuscript has now."""
    keys = planned["manuscript_key"]
    queries = dict(zip(keys.to_pylist(), planned["query"].to_pylist(), strict=True))
    stored = facts.read(home, SEARCHES, ["source", "works"], ("manuscript_key", keys))
    return {
        row["manuscript_key"]: LastSearch(row["source"] or "", row["works"])
        for row in stored.sort_by("stamp").to_pylist()
        if row["works"] and row["query"] == queries[row["manuscript_key"]]
    }


def _found_before(snapshot: Snapshot, last: LastSearch) -> list[_Result]:
    """In their present form, so that the new answer is a whole one, and shows any retraction."""
    return [
        _Result(record | {"score": work["search_score"]}, work["search_rank"])
        for work in orjson.loads(last.works)
        if (record := snapshot.latest_record(work["doi"]))
    ]


def _results(snapshot: Snapshot, manuscript: Manuscript, last: LastSearch | None) -> dict[str, _Result]:
    earlier, since = [], ""
    if last and snapshot.has_had(last.mark):
        earlier, since = _found_before(snapshot, last), last.mark
    new = [_Result(record, rank) for rank, record in enumerate(snapshot.best_records(manuscript, since=since), 1)]
    return {result.record["DOI"]: result for result in earlier + new}


def search_snapshot(snapshot: Snapshot, manuscript: Manuscript, last: LastSearch | None = None) -> list[Work]:
    """Most results do not survive the shortlist, so only those that do are parsed in full."""
    results = _results(snapshot, manuscript, last)
    abridged = {doi for doi, (record, _) in results.items() if any(field in record for field in _SLOW_FIELDS)}
    outlines = [snapshot.work_from(record | dict.fromkeys(_SLOW_FIELDS), rank) for record, rank in results.values()]
    chosen = gather_candidates(snapshot, manuscript, outlines)
    return [snapshot.work_from(*results[work.doi]) if work.doi in abridged else work for work in chosen]
