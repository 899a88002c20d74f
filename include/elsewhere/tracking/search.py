"""Search one partition, storing the answers as they come."""

from collections.abc import Iterator
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.errors import RequestFailed
from elsewhere.records import Manuscript, Work, digest
from elsewhere.runs.candidates import find_candidates
from elsewhere.runs.partitions import Searched, run_of, stop_together
from elsewhere.runs.progress import Progress, no_progress
from elsewhere.runs.progress_marks import ProgressMarks
from elsewhere.services.asking import ask_each, ask_in_turn
from elsewhere.services.source import Source
from elsewhere.settings import Settings
from elsewhere.snapshot.opening import open_source
from elsewhere.snapshot.search import Snapshot
from elsewhere.store import facts
from elsewhere.store.home import Home, stamp
from elsewhere.store.rows import checksum, manuscript_from, query_of, works_json
from elsewhere.store.schemas.facts import REFRESHES, REGISTER, SEARCHES
from elsewhere.text.spans import spans_text
from elsewhere.tracking.snapshot_search import last_searches, search_snapshot

AFRESH = "_afresh"  # in the name of a partition whose searches ignore the earlier ones
_DOI_BATCH = 50


def search_partition(
    settings: Settings, partition: str, progress: Progress = no_progress, source: Source | None = None
) -> Searched:
    """Safe to repeat: what has been stored since the plan was made is not asked for again."""
    home = Home.of(settings)
    with stop_together(home, partition) as counts:
        if not counts["stopped"] and home.exists(f"work/{partition}"):
            steps = _refresh if "_refresh" in partition else _search
            marks = ProgressMarks(home, partition)
            for done, failed in steps(settings, home, partition, source or open_source(settings)):
                counts["done"] += done
                counts["failed"] += failed
                progress(done + failed)
                marks.now_and_then(counts["done"] + counts["failed"])
            marks.note(counts["done"] + counts["failed"])
    return counts


def _about_source(settings: Settings, source: Source) -> dict[str, Any]:
    return {"source": source.version, "complete_until": source.complete_until(settings.today)}


def _answer(works: list[Work]) -> dict[str, Any]:
    text = works_json(works)
    return {"works": text, "checksum": checksum(text), "stamp": stamp()}


def _search_row(manuscript: Manuscript, answer: list[Work] | RequestFailed) -> dict[str, Any]:
    row = {"manuscript_key": manuscript.key, "query": query_of(manuscript)}
    if isinstance(answer, RequestFailed):
        return row | {"result": "failed", "error": str(answer), "stamp": stamp()}
    return row | {"result": digest(*sorted(work.doi for work in answer))} | _answer(answer)


def _ask_for_each(
    home: Home, partition: str, planned: pa.Table, source: Source, manuscripts: Iterator[Manuscript]
) -> Iterator[list[tuple[Manuscript, list[Work] | RequestFailed]]]:
    if not isinstance(source, Snapshot):
        return ask_each(lambda manuscript: find_candidates(source, manuscript), manuscripts, source.threads)
    last = {} if AFRESH in partition else last_searches(home, planned)
    return ask_in_turn(lambda one: search_snapshot(source, one, last.get(one.key)), manuscripts)


def _search(settings: Settings, home: Home, partition: str, source: Source) -> Iterator[tuple[int, int]]:
    planned, run = REGISTER.read(home, f"work/{partition}"), run_of(partition)
    stored = facts.read(home, SEARCHES, ["error"], ("manuscript_key", planned["manuscript_key"]), since=run)
    finished = set(stored.filter((pc.field("stamp") > run) & pc.field("error").is_null())["manuscript_key"].to_pylist())
    yield len(finished), 0
    about = _about_source(settings, source) | {"searched_on": settings.today}
    about["gaps"] = spans_text(source.gaps(settings.today)) or None
    rows = (row for batch in planned.to_batches(1000) for row in batch.to_pylist())
    manuscripts = (manuscript_from(row) for row in rows if row["manuscript_key"] not in finished)
    for answers in _ask_for_each(home, partition, planned, source, manuscripts):
        facts.append(home, SEARCHES, [about | _search_row(*answer) for answer in answers])
        failed = sum(isinstance(answer, RequestFailed) for _, answer in answers)
        yield len(answers) - failed, failed


def _refresh(settings: Settings, home: Home, partition: str, source: Source) -> Iterator[tuple[int, int]]:
    planned, run = REFRESHES.read(home, f"work/{partition}", ["doi"])["doi"], run_of(partition)
    stored = facts.read(home, REFRESHES, ["doi"], ("doi", planned), since=run).filter(pc.field("stamp") > run)
    yield len(stored), 0
    about = _about_source(settings, source) | {"refreshed_on": settings.today}
    dois = sorted(set(planned.to_pylist()) - set(stored["doi"].to_pylist()))
    batches = (dois[start : start + _DOI_BATCH] for start in range(0, len(dois), _DOI_BATCH))
    for answers in ask_each(source.fetch, batches, source.threads):
        rows = [
            about | {"doi": doi} | (_answer([found[doi]]) if doi in found else _answer([]) | {"missing": True})
            for batch, found in answers
            if not isinstance(found, RequestFailed)
            for doi in batch
        ]
        facts.append(home, REFRESHES, rows)
        yield len(rows), sum(len(batch) for batch, _ in answers) - len(rows)
