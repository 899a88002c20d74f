"""Asks the source for one partition's manuscripts or found papers, and stores the answers as they come."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.errors import RequestFailed
from elsewhere.records import Manuscript, Work, digest
from elsewhere.runs.candidates import find_candidates
from elsewhere.runs.partitions import Searched, read_partition, stop_together
from elsewhere.runs.progress import Progress, ProgressNotes, no_progress
from elsewhere.runs.work_files import Kind, WorkFile
from elsewhere.services.asking import ask_each, ask_in_turn
from elsewhere.services.source import Source
from elsewhere.settings import Settings
from elsewhere.snapshot.opening import open_source
from elsewhere.snapshot.search import Snapshot
from elsewhere.store import facts
from elsewhere.store.areas import MAIN, Area
from elsewhere.store.erasures import holding_off_erasures, keys_erased_since
from elsewhere.store.home import Home, stamp
from elsewhere.store.rows import checksum, manuscript_from, query_of, works_json
from elsewhere.store.schemas.facts import REFRESHES, REGISTER, SEARCHES
from elsewhere.store.table import without
from elsewhere.text.spans import spans_text
from elsewhere.tracking.snapshot_search import last_searches, search_snapshot

_DOIS_IN_A_REQUEST = 50
Answer = list[Work] | RequestFailed


class _Advance(NamedTuple):
    done: int
    failed: int = 0


def search_partition(
    settings: Settings, name: str, progress: Progress = no_progress, source: Source | None = None, area: Area = MAIN
) -> Searched:
    """Works through a partition. It is safe to repeat: what the run has stored already is not asked for again."""
    home = Home.of(settings, area)
    partition = WorkFile.named(name)
    with stop_together(home, partition.run) as counts:
        if counts["stopped"]:
            return counts
        work_through = _refresh_papers if partition.kind is Kind.REFRESH else _search_for_manuscripts
        notes = ProgressNotes(home, partition)
        for advance in work_through(settings, home, partition, source or open_source(settings)):
            counts["done"] += advance.done
            counts["failed"] += advance.failed
            progress(advance.done + advance.failed)
            notes.note_now_and_then(counts["done"] + counts["failed"])
        notes.note(counts["done"] + counts["failed"])
    return counts


def _source_columns(settings: Settings, source: Source) -> dict[str, Any]:
    return {"source": source.version, "complete_until": source.complete_until(settings.today)}


def _answer_columns(works: list[Work]) -> dict[str, Any]:
    text = works_json(works)
    return {"works": text, "checksum": checksum(text), "stamp": stamp()}


def _search_row(manuscript: Manuscript, answer: Answer) -> dict[str, Any]:
    row = {"manuscript_key": manuscript.key, "query": query_of(manuscript)}
    if isinstance(answer, RequestFailed):
        return row | {"result": "failed", "error": str(answer), "stamp": stamp()}
    return row | {"result": digest(*sorted(work.doi for work in answer))} | _answer_columns(answer)


def _answers(
    home: Home, partition: WorkFile, planned: pa.Table, source: Source, manuscripts: Iterable[Manuscript]
) -> Iterator[list[tuple[Manuscript, Answer]]]:
    """Searches for each manuscript, and yields the answers in batches of about a second."""
    if not isinstance(source, Snapshot):
        return ask_each(lambda manuscript: find_candidates(source, manuscript), manuscripts, source.threads)
    earlier = {} if partition.kind is Kind.SEARCH_AFRESH else last_searches(home, planned)
    return ask_in_turn(lambda manuscript: search_snapshot(source, manuscript, earlier.get(manuscript.key)), manuscripts)


def _answered_in_run(home: Home, run: str, planned: pa.Table) -> set[str]:
    stored = facts.read(home, SEARCHES, ["error"], ("manuscript_key", planned["manuscript_key"]), since=run)
    answered = stored.filter((pc.field("stamp") > run) & pc.field("error").is_null())
    return set(answered["manuscript_key"].to_pylist())


def _search_for_manuscripts(settings: Settings, home: Home, partition: WorkFile, source: Source) -> Iterator[_Advance]:
    planned = read_partition(home, partition, REGISTER)
    answered = _answered_in_run(home, partition.run, planned)
    yield _Advance(len(answered))

    # The set grows while the manuscripts are drawn, so that the title of one that was just erased is not sent.
    skipped = answered | keys_erased_since(home, partition.run)
    rows = (row for batch in planned.to_batches(1000) for row in batch.to_pylist())
    manuscripts = (manuscript_from(row) for row in rows if row["manuscript_key"] not in skipped)
    about = _source_columns(settings, source)
    about["searched_on"] = settings.today
    about["gaps"] = spans_text(source.gaps(settings.today)) or None
    for answers in _answers(home, partition, planned, source, manuscripts):
        searches = SEARCHES.build([about | _search_row(manuscript, answer) for manuscript, answer in answers])
        with holding_off_erasures(home, partition.run) as erased:
            facts.append(home, SEARCHES, without(searches, "manuscript_key", erased))
        skipped.update(erased)
        failed = sum(isinstance(answer, RequestFailed) for _, answer in answers)
        yield _Advance(len(answers) - failed, failed)


def _refresh_row(doi: str, work: Work | None) -> dict[str, Any]:
    if work is None:
        return {"doi": doi, "missing": True} | _answer_columns([])
    return {"doi": doi} | _answer_columns([work])


def _refresh_papers(settings: Settings, home: Home, partition: WorkFile, source: Source) -> Iterator[_Advance]:
    planned = read_partition(home, partition, REFRESHES, ["doi"])["doi"]
    stored = facts.read(home, REFRESHES, ["doi"], ("doi", planned), since=partition.run)
    answered = set(stored.filter(pc.field("stamp") > partition.run)["doi"].to_pylist())
    yield _Advance(len(answered))

    dois = sorted(set(planned.to_pylist()) - answered)
    requests = (dois[start : start + _DOIS_IN_A_REQUEST] for start in range(0, len(dois), _DOIS_IN_A_REQUEST))
    about = _source_columns(settings, source) | {"refreshed_on": settings.today}
    for answers in ask_each(source.fetch, requests, source.threads):
        rows = []
        failed = 0
        for asked, found in answers:
            if isinstance(found, RequestFailed):
                failed += len(asked)
            else:
                rows += [about | _refresh_row(doi, found.get(doi)) for doi in asked]
        facts.append(home, REFRESHES, rows)
        yield _Advance(len(rows), failed)
