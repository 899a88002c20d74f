"""Scores that a run made before its publication, kept under `work/` so that it need not make them again."""

from collections.abc import Iterator
from contextlib import suppress

import pandas as pd

from elsewhere.store.home import Home, stamp
from elsewhere.store.schemas.facts import SCORED
from elsewhere.store.schemas.tracking import CANDIDATES, OUTCOMES, WORKS
from elsewhere.store.table import Table, among
from elsewhere.tracking.scoring.batches import Scores
from elsewhere.tracking.scoring.cache import ScoringInputs, scored_frame


def _path(draft: str, table: Table) -> str:
    return f"{draft}.{table.name.rpartition('/')[2]}.parquet"


def save_early_scores(home: Home, run: str, scores: Scores) -> None:
    """`scored` is written last, and only then does the draft count."""
    draft = f"work/{run}_scores.{stamp()}"
    OUTCOMES.write(home, _path(draft, OUTCOMES), scores.outcomes)
    CANDIDATES.write(home, _path(draft, CANDIDATES), scores.candidates)
    WORKS.write(home, _path(draft, WORKS), scores.works)
    SCORED.write(home, _path(draft, SCORED), scores.scored)


def _drafts(home: Home, run: str) -> list[str]:
    ending = _path("", SCORED)
    names = (name for name in home.sizes("work") if name.startswith(f"{run}_scores.") and name.endswith(ending))
    return [f"work/{name.removesuffix(ending)}" for name in names]


def usable_early_scores(home: Home, run: str, inputs: ScoringInputs, stale: pd.Index) -> Iterator[Scores]:
    """Of these manuscripts, each at most once, the scores whose grounds still hold."""
    for draft in _drafts(home, run):
        with suppress(FileNotFoundError):  # an erasure has emptied `work/`
            scored = SCORED.read(home, _path(draft, SCORED))
            keys = inputs.still_current(scored_frame(scored)).index.intersection(stale)
            where = ("manuscript_key", keys.tolist())
            candidates = CANDIDATES.read(home, _path(draft, CANDIDATES), where=where)
            works = WORKS.read(home, _path(draft, WORKS), where=("doi", candidates["doi"]))
            outcomes = OUTCOMES.read(home, _path(draft, OUTCOMES), where=where)
            stale = stale.difference(keys)
            yield Scores(outcomes, among(scored, *where), candidates, works)
