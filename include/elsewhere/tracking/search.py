"""Search one partition, storing the answers as they come."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from typing import Any, TypedDict

import pyarrow.compute as pc

from elsewhere.errors import RequestFailed, SourceDown
from elsewhere.matching.features import shortlist
from elsewhere.matching.kinds import is_preprint
from elsewhere.matching.titles import title_of, work_title
from elsewhere.records import Manuscript, Work, digest
from elsewhere.settings import Settings
from elsewhere.sources.asking import ask_each
from elsewhere.sources.source import Source, open_source
from elsewhere.store import facts
from elsewhere.store.home import Home, moment, stamp
from elsewhere.store.rows import manuscript_from, query_of, works_json
from elsewhere.store.schemas import REFRESHES, REGISTER, SEARCHES

_DOI_BATCH = 50
_ABANDONED = timedelta(days=60)

Progress = Callable[[int], object]


class Searched(TypedDict):
    """Plain counts, as they travel between tasks."""

    done: int
    failed: int
    stopped: str


def find_works(source: Source, manuscript: Manuscript) -> list[Work]:
    return worth_keeping(source, manuscript, source.search(manuscript))


def worth_keeping(source: Source, manuscript: Manuscript, results: list[Work]) -> list[Work]:
    """The shortlist, and the articles that a likely preprint links to. No model is asked, so any can score them."""
    works = {work.doi: work for work in shortlist(manuscript, results)}
    ours = title_of(manuscript.title)
    linked = [
        doi
        for work in works.values()
        if work.preprint_of
        and is_preprint(work)
        and sum(ours.found_in(work_title(work, ours)).values()) > ours.weight / 4
        for doi in work.preprint_of[:3]
    ]
    works |= {work.doi: work for work in results if work.doi in linked or not works.keys().isdisjoint(work.preprints)}
    for doi in linked:
        if doi not in works:
            works |= {work.doi: work for work in source.fetch([doi]).values()}
    return list(works.values())


def run_of(partition: str) -> str:
    return partition.partition("_")[0]


@contextmanager
def unless_stopped(home: Home, partition: str) -> Iterator[Searched]:
    """When one partition finds the source down, the run's others learn it from a note and ask nothing."""
    note = f"work/{run_of(partition)}_stopped.json"
    counts = Searched(done=0, failed=0, stopped=home.note(note).get("why", ""))
    try:
        yield counts
    except SourceDown as error:
        counts["stopped"] = str(error)
        home.write_note(note, {"why": str(error)})


def search_partition(
    settings: Settings, partition: str, progress: Progress = int, source: Source | None = None
) -> Searched:
    """Safe to repeat: what has been stored since the plan was made is not asked for again."""
    home = Home.of(settings)
    with unless_stopped(home, partition) as counts:
        if not counts["stopped"] and home.exists(f"work/{partition}"):
            steps = _refresh if "_refresh" in partition else _search
            for done, failed in steps(settings, home, partition, source or open_source(settings)):
                counts["done"] += done
                counts["failed"] += failed
                progress(done + failed)
    return counts


def _search_row(settings: Settings, manuscript: Manuscript, answer: list[Work] | RequestFailed) -> dict[str, Any]:
    row = {
        "manuscript_key": manuscript.key,
        "query": query_of(manuscript),
        "searched_on": settings.today,
        "stamp": stamp(),
    }
    if isinstance(answer, RequestFailed):
        return row | {"result": "failed", "error": str(answer)}
    return row | {"result": digest(*sorted(work.doi for work in answer)), "works": works_json(answer)}


def _search(settings: Settings, home: Home, partition: str, source: Source) -> Iterator[tuple[int, int]]:
    planned, run = REGISTER.read(home, f"work/{partition}"), run_of(partition)
    stored = facts.read(home, SEARCHES, ["error"], ("manuscript_key", planned["manuscript_key"]), since=run)
    finished = set(stored.filter((pc.field("stamp") > run) & pc.field("error").is_null())["manuscript_key"].to_pylist())
    yield len(finished), 0
    rows = (row for batch in planned.to_batches(1000) for row in batch.to_pylist())
    manuscripts = (manuscript_from(row) for row in rows if row["manuscript_key"] not in finished)
    for answers in ask_each(lambda manuscript: find_works(source, manuscript), manuscripts, source.threads):
        facts.append(home, SEARCHES, [_search_row(settings, *answer) for answer in answers])
        failed = sum(isinstance(answer, RequestFailed) for _, answer in answers)
        yield len(answers) - failed, failed


def _refresh(settings: Settings, home: Home, partition: str, source: Source) -> Iterator[tuple[int, int]]:
    planned, run = REFRESHES.read(home, f"work/{partition}", ["doi"])["doi"], run_of(partition)
    stored = facts.read(home, REFRESHES, ["doi"], ("doi", planned), since=run).filter(pc.field("stamp") > run)
    yield len(stored), 0
    dois = sorted(set(planned.to_pylist()) - set(stored["doi"].to_pylist()))
    batches = (dois[start : start + _DOI_BATCH] for start in range(0, len(dois), _DOI_BATCH))
    for answers in ask_each(source.fetch, batches, source.threads):
        rows = [
            {
                "doi": doi,
                "refreshed_on": settings.today,
                "works": works_json([found[doi]] if doi in found else []),
                "stamp": stamp(),
            }
            for batch, found in answers
            if not isinstance(found, RequestFailed)
            for doi in batch
        ]
        facts.append(home, REFRESHES, rows)
        yield len(rows), sum(len(batch) for batch, _ in answers) - len(rows)


def clear_work(home: Home, run: str) -> None:
    """Remove a finished run's partitions, and those of runs that died long ago."""
    for name in home.sizes("work"):
        if run_of(name) == run or (name[:8].isdigit() and datetime.now(UTC) - moment(name) > _ABANDONED):
            home.remove(f"work/{name}")
