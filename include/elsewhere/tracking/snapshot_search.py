"""One manuscript's candidates in the snapshot. A repeated search looks only at what is new since the last one."""

from typing import NamedTuple

import pyarrow as pa

from elsewhere.matching.shortlist import is_worth_listing, name_keys, title_likeness
from elsewhere.matching.titles import title_of
from elsewhere.records import Manuscript, Work
from elsewhere.runs.candidates import CROWD, gather_candidates
from elsewhere.services.crossref_record import first_text
from elsewhere.snapshot.index.record_blocks import Record
from elsewhere.snapshot.search import Snapshot
from elsewhere.store import facts
from elsewhere.store.home import Home
from elsewhere.store.rows import works_from
from elsewhere.store.schemas.facts import SEARCHES
from elsewhere.text.labels import read_label
from elsewhere.text.names import family_words
from elsewhere.text.notices import with_fate

_COMPLICATIONS = ("subtitle", "original-title", "relation", "update-to", "updated-by")


class LastSearch(NamedTuple):
    version: str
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


def _found_before(snapshot: Snapshot, works: list[Work]) -> list[_Result]:
    """In their present form, so that the new answer is a whole one, and shows any retraction."""
    return [
        _Result(record | {"score": work.search_score}, work.search_rank)
        for work in works
        if (record := snapshot.latest_record(work.doi))
    ]


def _may_have_changed(snapshot: Snapshot, work: Work, version: str) -> bool:
    """What it links to may have arrived, too."""
    return bool(work.preprint_of or work.updates or work.twins) or snapshot.has_news_of(work.doi, version)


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


def _candidates(
    snapshot: Snapshot, manuscript: Manuscript, results: list[_Result], unchanged: list[Work]
) -> list[Work]:
    """An abstract is cleaned only if it is compared or stored."""
    by_doi = {result.record["DOI"]: result for result in results}
    unread = {} if manuscript.abstract else {"abstract": None}
    outlines = [snapshot.work_from(record | unread, rank) for record, rank in by_doi.values()]
    abridged = {doi for doi, result in by_doi.items() if unread and "abstract" in result.record}
    chosen = gather_candidates(snapshot, manuscript, [work for work in unchanged if work.doi not in by_doi] + outlines)
    return [snapshot.work_from(*by_doi[work.doi]) if work.doi in abridged else work for work in chosen]


def _hopeful(records: list[Record], manuscript: Manuscript) -> list[_Result]:
    results = [_Result(record, rank) for rank, record in enumerate(records, 1)]
    names = name_keys(manuscript) if results else set()
    hopeful = [result for result in results if not _is_hopeless(result.record, manuscript, names)]
    # Preprints may have filled the results, which only the whole list can tell.
    return results if len(hopeful) >= CROWD else hopeful


def _overwritten_by_a_notice(snapshot: Snapshot, earlier: list[Work], kept: set[str]) -> list[Work]:
    """Earlier finds that no longer fit, because a retraction has replaced their title and authors."""
    dropped = {work.doi: work for work in earlier if work.doi not in kept}
    return [
        with_fate(dropped[doi], "retracted" if now.retracted else "withdrawn")
        for doi, now in snapshot.fetch(list(dropped)).items()
        if now.retracted or now.withdrawn
    ]


def search_snapshot(snapshot: Snapshot, manuscript: Manuscript, last: LastSearch | None = None) -> list[Work]:
    """What `find_candidates` gives, with less parsing."""
    if not last or not snapshot.has_had(last.version):
        return _candidates(snapshot, manuscript, _hopeful(snapshot.best_records(manuscript), manuscript), [])
    earlier, new = works_from(last.works), _hopeful(snapshot.best_records(manuscript, since=last.version), manuscript)
    changed = [work for work in earlier if _may_have_changed(snapshot, work, last.version)]
    if not new and not changed:
        return earlier
    unchanged = [work for work in earlier if work not in changed]
    chosen = _candidates(snapshot, manuscript, _found_before(snapshot, changed) + new, unchanged)
    return chosen + _overwritten_by_a_notice(snapshot, earlier, {work.doi for work in chosen})
