"""Scores many manuscripts, a batch at a time and on several cores."""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import pyarrow as pa

from elsewhere.matching.decision import is_exact
from elsewhere.matching.model import Model
from elsewhere.records import Work, digest
from elsewhere.runs.cores import on_cores
from elsewhere.settings import Settings
from elsewhere.store.areas import Area
from elsewhere.store.home import Home
from elsewhere.store.rows import work_row
from elsewhere.store.schemas.facts import CANDIDATE_WORKS, SCORED
from elsewhere.store.schemas.tracking import CANDIDATES, OUTCOMES
from elsewhere.store.table import Row, among
from elsewhere.text.spans import spans_from
from elsewhere.tracking.dossiers import dossiers
from elsewhere.tracking.in_house import OwnJournals
from elsewhere.tracking.scoring.cache import ScoringInputs, as_lines
from elsewhere.tracking.scoring.judging import Judged, judge, pending_if_in_gap, pending_if_unsearched
from elsewhere.tracking.scoring.rows import candidate_rows, outcome_row

_SMALLEST_BATCH = 500
_LARGEST_BATCH = 20_000


class Scores(NamedTuple):
    """Some manuscripts' rows in each of `SCORE_TABLES`."""

    outcomes: pa.Table
    candidates: pa.Table
    works: pa.Table
    scored: pa.Table

    def of(self, keys: pa.ChunkedArray) -> "Scores":
        return Scores(*(among(rows, "manuscript_key", keys) for rows in self))


SCORE_TABLES = (OUTCOMES, CANDIDATES, CANDIDATE_WORKS, SCORED)


def _scored_row(one: Judged, own: OwnJournals, settings: Settings) -> Row:
    work = one.match.work
    doi = work.doi if work else None
    return {
        "manuscript_key": one.manuscript.key,
        "doi": doi,
        "dois": as_lines(one.dossier.counted_on.keys()),  # it has every work that was seen
        "scored_on": settings.today,
        "journals": own.imported_version if one.has_overlaps else None,
        "latest_date": one.dossier.latest_date,
        "is_published": one.match.status == "published",
        "is_settled": is_exact(one.match, one.candidates),
        "in_last_search": doi in one.dossier.in_last_search,
        "has_dated_count": bool(work and work.counted_on),
        "bare_dois": as_lines(one.dossier.bare_dois),
        "wanted_dois": as_lines(one.dois_that_want_abstracts()),
        "lacking_abstract": one.whose_abstract_is_lacking(),
    }


def _candidate_work_row(key: str, work: Work) -> Row:
    row = work_row(work)
    return row | {"manuscript_key": key, "checksum": int(digest(*row.values())[:12], 16)}


def _outcome_row(one: Judged, last_search: Row, own: OwnJournals, settings: Settings) -> dict[str, object]:
    match = pending_if_unsearched(one.match, last_search["searched_on"], last_search["error"])
    if last_search["gaps"]:
        match = pending_if_in_gap(match, one.manuscript, spans_from(last_search["gaps"]))
    return outcome_row(one, match, own, settings.today)


def _score_batch(settings: Settings, area: Area, model: Model, own: OwnJournals, watched: pa.Table) -> Scores:
    last_searches = {row["manuscript_key"]: row for row in watched.to_pylist()}
    pieces = [Scores(*(table.empty() for table in SCORE_TABLES))]
    for some in dossiers(Home.of(settings, area), last_searches, settings.today):
        judged = judge(some, model, own)
        outcomes = [
            _outcome_row(one, last_searches[one.manuscript.key], own, settings) | {"model_version": model.version}
            for one in judged
        ]
        works = [_candidate_work_row(one.manuscript.key, found.work) for one in judged for found in one.candidates]
        pieces.append(
            Scores(
                outcomes=OUTCOMES.build(outcomes),
                candidates=CANDIDATES.conformed(candidate_rows(judged, model)),
                works=CANDIDATE_WORKS.build(works),
                scored=SCORED.build([_scored_row(one, own, settings) for one in judged]),
            )
        )
    return Scores(*map(pa.concat_tables, zip(*pieces, strict=True)))


def score_in_batches(
    settings: Settings, area: Area, model: Model, inputs: ScoringInputs, stale: pa.Table, cores: int
) -> Iterator[Scores]:
    """Scores these rows of the watch list. Each row of `scored` comes with the inputs that it was made from."""
    if not Home.of(settings).is_local:
        cores = 1  # an object store's client does not survive a fork
    size = min(max(math.ceil(len(stale) / cores), _SMALLEST_BATCH), _LARGEST_BATCH)
    stale = stale.select(["manuscript_key", "searched_on", "error", "gaps"])
    # Taken and not sliced, since a slice would bring the whole table along to a worker process.
    batches = [stale.take(list(range(start, min(start + size, len(stale))))) for start in range(0, len(stale), size)]
    for scores in on_cores(partial(_score_batch, settings, area, model, inputs.own), batches, cores):
        yield scores._replace(scored=inputs.noted_in(scores.scored))
