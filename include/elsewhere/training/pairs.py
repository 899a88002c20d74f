"""Makes training pairs: searches for arXiv papers as for manuscripts, and labels the results by the papers' DOIs."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from elsewhere.errors import RequestFailed
from elsewhere.matching.kinds import kind_of
from elsewhere.matching.titles import title_of
from elsewhere.records import Manuscript, Work, author_list, digest
from elsewhere.runs.candidates import find_candidates
from elsewhere.runs.partitions import Plan, Searched, read_partition, stop_together, write_partitions
from elsewhere.runs.progress import Progress, no_progress
from elsewhere.runs.work_files import Kind, WorkFile, clear_work
from elsewhere.services.asking import ask_each
from elsewhere.services.source import Source
from elsewhere.settings import Settings
from elsewhere.snapshot.opening import open_source
from elsewhere.store import derived, facts
from elsewhere.store.home import Home, stamp
from elsewhere.store.locks import Lock
from elsewhere.store.rows import authors_from, works_from, works_json
from elsewhere.store.schemas.training import ARXIV_PAPERS, ARXIV_SEARCHES, TRAINING_PAIRS
from elsewhere.store.table import Row
from elsewhere.training.examples import UNPUBLISHED_SHARE, example_rows, is_retitled
from elsewhere.training.harvest import unsearched

_PARTITION = 500


class SearchedPaper(NamedTuple):
    manuscript: Manuscript
    works: list[Work]
    right: set[str]  # the DOIs of its published version
    was_fetched: bool  # whether the search had missed those


def _manuscript(row: Row) -> Manuscript:
    authors = authors_from(row["author_details"])
    abstract = row["abstract"] or ""
    return Manuscript(row["arxiv_id"], row["title"], authors, "arXiv", row["submitted"], abstract=abstract)


def plan_pairs(settings: Settings, max_pairs: int) -> Plan:
    home = Home.of(settings)
    run = stamp()
    # The latest first: among them are the papers that gained a DOI after we saw their early title.
    wanted = unsearched(home).sort_by([("stamp", "descending")])[:max_pairs]["arxiv_id"]
    papers = facts.read(home, ARXIV_PAPERS, where=("arxiv_id", wanted))
    return Plan(run, write_partitions(home, run, Kind.ARXIV, ARXIV_PAPERS, papers, _PARTITION), len(papers), 0)


def _search(source: Source, paper: Row) -> dict[str, Any]:
    manuscript = _manuscript(paper)
    dois = paper["dois"].split()[:5]
    works = {work.doi: work for work in find_candidates(source, manuscript)}

    def articles(found: list[Work]) -> list[Work]:  # authors list errata too
        return [work for work in found if work.title and kind_of(work, title_of(manuscript.title)) == "article"]

    right = articles([works[doi] for doi in dois if doi in works])
    fetched = [] if right else articles(list(source.fetch(dois).values()))
    works |= {work.doi: work for work in fetched}
    return {
        "arxiv_id": paper["arxiv_id"],
        "works": works_json(works[doi] for doi in sorted(works)),
        "right": " ".join(work.doi for work in right or fetched) or None,
        "fetched": bool(fetched),
        "stamp": stamp(),
    }


def search_papers(
    settings: Settings, name: str, progress: Progress = no_progress, source: Source | None = None
) -> Searched:
    home = Home.of(settings)
    partition = WorkFile.named(name)
    with stop_together(home, partition.run) as counts:
        if counts["stopped"]:
            return counts
        asked = source or open_source(settings, background=True)
        papers = read_partition(home, partition, ARXIV_PAPERS)
        done = set(
            facts.read(home, ARXIV_SEARCHES, ["arxiv_id"], ("arxiv_id", papers["arxiv_id"]))["arxiv_id"].to_pylist()
        )
        waiting = (paper for paper in papers.to_pylist() if paper["arxiv_id"] not in done)
        for answers in ask_each(lambda paper: _search(asked, paper), waiting, asked.threads):
            rows = [row for _, row in answers if not isinstance(row, RequestFailed)]
            facts.append(home, ARXIV_SEARCHES, rows)
            counts["done"] += len(rows)
            counts["failed"] += len(answers) - len(rows)
            progress(len(answers))
    return counts


def searched_papers(home: Home) -> Iterator[SearchedPaper]:
    """Yields each arXiv paper whose DOI has led to an article, with all that its search found."""
    searches = facts.read(home, ARXIV_SEARCHES).drop_null().sort_by("arxiv_id")
    for batch in searches.to_batches(10_000) if len(searches) else ():
        papers = facts.read(home, ARXIV_PAPERS, where=("arxiv_id", batch["arxiv_id"])).to_pylist()
        manuscripts = {paper["arxiv_id"]: _manuscript(paper) for paper in papers}
        for search in batch.to_pylist():
            right = set(search["right"].split())
            yield SearchedPaper(manuscripts[search["arxiv_id"]], works_from(search["works"]), right, search["fetched"])


def labelled_papers(home: Home) -> Iterator[tuple[Manuscript, list[Work], set[str], dict[str, bool]]]:
    """Yields each paper with its candidates and right DOIs. Its id alone decides if it loses its positive."""
    for manuscript, works, right, was_fetched in searched_papers(home):
        about = {
            "positive_dropped": int(digest(manuscript.manuscript_id), 16) % 100 < 100 * UNPUBLISHED_SHARE,
            "positive_fetched": was_fetched,
            "retitled": all(is_retitled(manuscript.title, work) for work in works if work.doi in right),
        }
        kept = [work for work in works if not (about["positive_dropped"] and work.doi in right)]
        yield manuscript, kept, right, about


def end_searches(settings: Settings, partitions: list[str]) -> None:
    """Removes a run's partitions, and merges the files that its searches have left."""
    home = Home.of(settings)
    if partitions:
        with home.lock(Lock.TABLES):  # an erasure may be going through work/
            clear_work(home, WorkFile.named(partitions[0]).run)
    facts.compact(home, ARXIV_SEARCHES)


def count_pairs(settings: Settings) -> int:
    return derived.published_file(Home.of(settings), TRAINING_PAIRS.name).rows or 0


def publish_pairs(home: Home) -> None:
    with derived.edition(home, TRAINING_PAIRS) as new:
        rows: list[Row] = []
        for manuscript, works, right, about in labelled_papers(home):
            ours = {"arxiv_id": manuscript.manuscript_id, "title": manuscript.title, "submitted": manuscript.submitted}
            by_doi = {work.doi: work for work in works}
            for row in example_rows(manuscript, works, right, "full"):
                work = by_doi[row["doi"]]
                theirs = {"candidate_title": work.full_title, "candidate_authors": author_list(work.authors)}
                rows.append(row | ours | theirs | about | {"authors": author_list(manuscript.authors)})
            if len(rows) > 10_000:
                new.add(TRAINING_PAIRS, rows)
                rows = []
        new.add(TRAINING_PAIRS, rows)
