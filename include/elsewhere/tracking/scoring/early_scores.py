"""Keeps the scores that a run made to learn which abstracts to fetch, so that publishing need not make them again."""

from collections.abc import Iterator

import pyarrow as pa

from elsewhere.runs.work_files import Kind, WorkFile, work_files
from elsewhere.store.erasures import holding_off_erasures
from elsewhere.store.home import Home, stamp
from elsewhere.store.table import Table, among, without
from elsewhere.tracking.scoring.batches import SCORE_TABLES, Scores
from elsewhere.tracking.scoring.cache import ScoringInputs


def _path(run: str, batch: str, table: Table) -> str:
    return WorkFile(run, Kind.EARLY_SCORES, (batch, table.name)).path


def save_early_scores(home: Home, run: str, scores: Scores) -> None:
    batch = stamp()
    with holding_off_erasures(home, run) as erased:
        for table, rows in zip(SCORE_TABLES, scores, strict=True):
            table.write(home, _path(run, batch, table), without(rows, "manuscript_key", erased))


def usable_early_scores(home: Home, inputs: ScoringInputs, stale: pa.Table) -> Iterator[Scores]:
    """Yields the early scores of these manuscripts whose inputs still hold, each manuscript at most once."""
    batches = dict.fromkeys((file.run, file.details[0]) for file in work_files(home, Kind.EARLY_SCORES))
    for run, batch in batches:
        try:
            scores = Scores(*(table.read(home, _path(run, batch, table)) for table in SCORE_TABLES))
        except FileNotFoundError:  # it is still being written, or its writer was killed
            continue
        keys = among(inputs.still_current(scores.scored), "manuscript_key", stale["manuscript_key"])["manuscript_key"]
        stale = without(stale, "manuscript_key", keys)
        yield scores.of(keys)
