"""One manuscript's candidates in the snapshot. A repeated search looks only at what is new since the last one."""

from typing import NamedTuple

import orjson
import pyarrow as pa

from elsewhere.matching.features import is_worth_listing, name_keys, title_likeness
from elsewhere.matching.titles import title_of
from elsewhere.records import Manuscript, Work
from elsewhere.runs.candidates import CROWD, gather_candidates
from elsewhere.sources.crossref_record import first_text
from elsewhere.sources.shard import Record
from elsewhere.sources.snapshot import Snapshot
from elsewhere.store import facts
from elsewhere.store.fact_schemas import SEARCHES
from elsewhere.store.home import Home
from elsewhere.text.labels import read_label
from elsewhere.text.names import family_words

_COMPLICATIONS = ("subtitle", "original-title", "relation", "update-to", "updated-by")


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


def _is_plain(record: Record) -> bool:
    """Whether it has one title, without a label, and no link to another record."""
    titles = record.get("title")
    if any(map(record.get, _COMPLICATIONS)) or not isinstance(titles, list) or len(titles) != 1:
        return False
    title = first_text(titles)
    return " / " not in title and " = " not in title and not read_label(title).fate


def _is_hopeless(record: Record, manuscript: Manuscript, names: set[str]) -> bool:
    """Whether the shortlist would surely drop it. Most results are, and this is far cheaper than parsing them."""
    if not _is_plain(record):
        return False
    families = [first_text(one.get("family") or one.get("name") or one.get("given")) for one in record["author"][:100]]
    known = sum([not names.isdisjoint(family_words(family)) for family in families])
    if not all(families) or (known and manuscript.abstract and record.get("abstract")):
        return False
    likeness = title_likeness(title_of(manuscript.title), title_of(first_text(record["title"])))
    return not is_worth_listing(manuscript, likeness, known, bool(families))


def search_snapshot(snapshot: Snapshot, manuscript: Manuscript, last: LastSearch | None = None) -> list[Work]:
    """What `find_candidates` gives, with less parsing. An abstract is cleaned only if it is compared or stored."""
    results, names = _results(snapshot, manuscript, last), name_keys(manuscript)
    unread = {} if manuscript.abstract else {"abstract": None}
    hopeful = [result for result in results.values() if not _is_hopeless(result.record, manuscript, names)]
    if len(hopeful) >= CROWD:  # preprints may have filled the results, which only the whole list can tell
        hopeful = list(results.values())
    outlines = [snapshot.work_from(record | unread, rank) for record, rank in hopeful]
    abridged = {doi for doi, result in results.items() if unread and "abstract" in result.record}
    chosen = gather_candidates(snapshot, manuscript, outlines)
    return [snapshot.work_from(*results[work.doi]) if work.doi in abridged else work for work in chosen]
