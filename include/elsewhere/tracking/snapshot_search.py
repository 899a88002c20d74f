"""Searches the snapshot for one manuscript's candidates.

It finds what `find_candidates` would, with two savings. A record that cannot be the paper is dropped before it is
parsed, and a repeated search looks only at what is new since the last one.
"""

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
from elsewhere.text.notices import is_reinstated, with_fate_of

# The fields of a Crossref record that give it a further title, or link it to another record.
_COMPLICATIONS = ("subtitle", "original-title", "relation", "update-to", "updated-by")
_MOST_AUTHORS = 100


class LastSearch(NamedTuple):
    version: str  # of the source that answered
    works: str  # as JSON


class _Result(NamedTuple):
    record: Record
    rank: int | None  # its place among the search's results, from 1


def last_searches(home: Home, planned: pa.Table) -> dict[str, LastSearch]:
    """Returns, by manuscript key, the last search that succeeded for the title and names that it has now."""
    keys = planned["manuscript_key"]
    queries = dict(zip(keys.to_pylist(), planned["query"].to_pylist(), strict=True))
    stored = facts.read(home, SEARCHES, ["source", "works"], ("manuscript_key", keys))
    return {
        row["manuscript_key"]: LastSearch(row["source"] or "", row["works"])
        for row in stored.sort_by("stamp").to_pylist()
        if row["works"] and row["query"] == queries[row["manuscript_key"]]
    }


def _present_records(snapshot: Snapshot, works: list[Work]) -> list[_Result]:
    """Returns the records that the snapshot now has for earlier finds, with the score and rank that they had then."""
    results = []
    for work in works:
        if record := snapshot.latest_record(work.doi):
            results.append(_Result(record | {"score": work.search_score}, work.search_rank))
    return results


def _may_have_changed(snapshot: Snapshot, work: Work, version: str) -> bool:
    """Tells whether a work's record, or one that it links to, may have arrived since this version of the snapshot."""
    has_links = bool(work.preprint_of or work.updates or work.twins or work.version_of)
    return has_links or snapshot.has_news_of(work.doi, version)


def _is_plain(record: Record) -> bool:
    """Tells whether a record has one title, without a label or a translation, and no link to another record."""
    titles = record.get("title")
    if any(map(record.get, _COMPLICATIONS)) or not isinstance(titles, list) or len(titles) != 1:
        return False
    title = first_text(titles)
    return " / " not in title and " = " not in title and not read_label(title).fate


def _is_hopeless(record: Record, manuscript: Manuscript, names: set[str]) -> bool:
    """Tells whether the shortlist would surely drop a record. `names` are the keys of the manuscript's surnames.

    Most results are hopeless, and this test is far cheaper than parsing them.
    """
    if not _is_plain(record):
        return False
    surnames = [
        first_text(author.get("family") or author.get("name") or author.get("given"))
        for author in record["author"][:_MOST_AUTHORS]
    ]
    if not all(surnames):
        return False
    shared_names = sum([not names.isdisjoint(family_words(surname)) for surname in surnames])
    if shared_names and manuscript.abstract and record.get("abstract"):  # the abstracts may agree under any title
        return False
    likeness = title_likeness(title_of(manuscript.title), title_of(first_text(record["title"])))
    return not is_worth_listing(manuscript, likeness, shared_names, bool(surnames))


def _hopeful(records: list[Record], manuscript: Manuscript) -> list[_Result]:
    """Ranks a search's records, and drops the hopeless ones."""
    if not records:
        return []
    results = [_Result(record, rank) for rank, record in enumerate(records, 1)]
    names = name_keys(manuscript)
    hopeful = [result for result in results if not _is_hopeless(result.record, manuscript, names)]
    # So many may be versions of one preprint, which have crowded its article out. `gather_candidates` then searches
    # again, but it can tell that only from the whole list.
    return results if len(hopeful) >= CROWD else hopeful


def _candidates(
    snapshot: Snapshot, manuscript: Manuscript, results: list[_Result], unchanged: list[Work]
) -> list[Work]:
    """Chooses the candidates among a search's results and the earlier finds that have not changed.

    Cleaning an abstract is slow. So if the manuscript has none to compare, only those of the chosen works are read.
    """
    by_doi = {result.record["DOI"]: result for result in results}
    works = [work for work in unchanged if work.doi not in by_doi]
    if manuscript.abstract:
        works += [snapshot.work_from(record, rank) for record, rank in by_doi.values()]
        return gather_candidates(snapshot, manuscript, works)

    works += [snapshot.work_from(record | {"abstract": None}, rank) for record, rank in by_doi.values()]
    abridged = {doi for doi, result in by_doi.items() if "abstract" in result.record}
    chosen = gather_candidates(snapshot, manuscript, works)
    return [snapshot.work_from(*by_doi[work.doi]) if work.doi in abridged else work for work in chosen]


def _overwritten_by_a_notice(snapshot: Snapshot, earlier: list[Work], kept: set[str]) -> list[Work]:
    """Returns the earlier finds that no longer fit because a retraction has replaced their title and authors."""
    dropped = {work.doi: work for work in earlier if work.doi not in kept}
    return [
        with_fate_of(dropped[doi], now)
        for doi, now in snapshot.fetch(list(dropped)).items()
        if now.retracted or now.withdrawn or is_reinstated(now)
    ]


def _search_again(snapshot: Snapshot, manuscript: Manuscript, last: LastSearch) -> list[Work]:
    """Brings the last search's answer up to date. The new answer is a whole one, and shows any retraction."""
    earlier = works_from(last.works)
    new = _hopeful(snapshot.best_records(manuscript, since=last.version), manuscript)
    changed = [work for work in earlier if _may_have_changed(snapshot, work, last.version)]
    if not new and not changed:
        return earlier
    unchanged = [work for work in earlier if work not in changed]
    chosen = _candidates(snapshot, manuscript, _present_records(snapshot, changed) + new, unchanged)
    return chosen + _overwritten_by_a_notice(snapshot, earlier, {work.doi for work in chosen})


def search_snapshot(snapshot: Snapshot, manuscript: Manuscript, last: LastSearch | None = None) -> list[Work]:
    """Returns a manuscript's candidates. If `last` was made in this snapshot, only what is newer is searched."""
    if last and snapshot.has_had(last.version):
        return _search_again(snapshot, manuscript, last)
    results = _hopeful(snapshot.best_records(manuscript), manuscript)
    return _candidates(snapshot, manuscript, results, unchanged=[])
