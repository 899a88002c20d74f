"""Scoring many manuscripts, a share at a time and on several cores."""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import pandas as pd
import pyarrow as pa

from elsewhere.matching.decision import is_exact
from elsewhere.matching.model import Model
from elsewhere.records import Match
from elsewhere.runs.cores import on_cores
from elsewhere.settings import Settings
from elsewhere.store.home import Home
from elsewhere.store.rows import work_row
from elsewhere.store.schemas.facts import SCORED
from elsewhere.store.schemas.tracking import CANDIDATES, OUTCOMES, WORKS
from elsewhere.store.table import DATE, Row
from elsewhere.text.spans import spans_from
from elsewhere.tracking.abstract_needs import lacking_abstract, wanted_dois
from elsewhere.tracking.dossiers import dossiers
from elsewhere.tracking.in_house import OwnJournals
from elsewhere.tracking.scoring.cache import ScoringInputs, doi_lines
from elsewhere.tracking.scoring.judging import (
    Judged,
    candidate_rows,
    judge,
    outcome_row,
    pending_if_in_gap,
    pending_if_unsearched,
)


class Scores(NamedTuple):
    outcomes: pa.Table
    scored: pa.Table
    candidates: pa.Table
    works: pa.Table


def _scored_row(one: Judged, settings: Settings) -> Row:
    doi = one.match.work and one.match.work.doi
    return {
        "manuscript_key": one.manuscript.key,
        "doi": doi,
        "scored_on": settings.today,
        "latest_date": one.dossier.latest_date,
        "is_published": one.match.status == "published",
        "is_settled": is_exact(one.match, one.candidates),
        "in_last_search": doi in one.dossier.in_last_search,
        "has_dated_count": bool(one.match.work and one.match.work.counted_on),
        "bare_dois": doi_lines(one.dossier.bare_dois),
        "wanted_dois": doi_lines(wanted_dois(one)),
        "lacking_abstract": lacking_abstract(one),
    }


def _score_batch(settings: Settings, model: Model, stale: pd.DataFrame) -> Scores:
    own = OwnJournals(settings.in_house or "")
    parts = [Scores(OUTCOMES.empty(), SCORED.empty(), CANDIDATES.empty(), WORKS.empty())]
    searches = pa.Table.from_pandas(stale[["searched_on", "error"]], preserve_index=False)
    tries = zip(searches["searched_on"].cast(DATE).to_pylist(), searches["error"].to_pylist(), strict=True)
    last_try = dict(zip(stale.index.tolist(), tries, strict=True))
    gaps = stale["gaps"].dropna().map(spans_from).to_dict()

    def answered(one: Judged) -> Match:
        key = one.manuscript.key
        return pending_if_in_gap(pending_if_unsearched(one.match, *last_try[key]), one.manuscript, gaps.get(key, []))

    for batch in dossiers(Home.of(settings), last_try, settings.today):
        judged = judge(batch, model, own)
        outcomes = [
            outcome_row(one.dossier, answered(one), own, settings.today) | {"model_version": model.version}
            for one in judged
        ]
        works = {c.work.doi: c.work for one in judged for c in one.candidates}
        parts.append(
            Scores(
                OUTCOMES.build(outcomes),
                SCORED.build([_scored_row(one, settings) for one in judged]),
                CANDIDATES.conformed(candidate_rows(judged, model)),
                WORKS.build(list(map(work_row, works.values()))),
            )
        )
    return Scores(*map(pa.concat_tables, zip(*parts, strict=True)))


def score_in_batches(
    settings: Settings, model: Model, inputs: ScoringInputs, keys: pd.Index, cores: int
) -> Iterator[Scores]:
    """Each row of `scored` comes with its grounds."""
    stale = inputs.watched.loc[keys]
    cores = cores if Home.of(settings).is_local else 1
    size = min(max(math.ceil(len(stale) / cores), 500), 20_000)
    shares = [stale[start : start + size] for start in range(0, len(stale), size)]
    for scores in on_cores(partial(_score_batch, settings, model), shares, cores):
        yield scores._replace(scored=inputs.noted_in(scores.scored))
