"""Fetch the candidates' abstracts that could change a decision, between a run's searches and its publication.

Only scoring tells which those are. Its results are kept as drafts, so that a manuscript is scored a second time only if
an abstract has come for it. That may open the question of another candidate, so asking goes on until nothing comes.
"""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import pandas as pd

from elsewhere.matching.model import Model
from elsewhere.services.abstract_services import AbstractServices
from elsewhere.settings import Settings
from elsewhere.store.home import Home
from elsewhere.store.home_settings import with_home_settings
from elsewhere.store.models import Models
from elsewhere.tracking.abstract_needs import wanted_dois
from elsewhere.tracking.fetched_abstracts import answered_dois, fetched_dois, store_answers, with_fetched
from elsewhere.tracking.scoring.batches import score_in_batches
from elsewhere.tracking.scoring.cache import ScoringInputs, dois_in, read_reusable, read_scoring_inputs, scored_frame
from elsewhere.tracking.scoring.early_scores import save_early_scores
from elsewhere.tracking.scoring.judging import Judged, judge

_GOES_ON = "The run went on without those abstracts, and the next one asks again."


@dataclass
class Enriched:
    """Plain counts and messages, as they travel between tasks."""

    found: int = 0
    troubles: list[str] = field(default_factory=list)


def _score_ahead(
    settings: Settings, run: str, model: Model, inputs: ScoringInputs, scored: pd.DataFrame, cores: int
) -> pd.DataFrame:
    """The rows of `scored` that still hold, and new ones for the other manuscripts."""
    parts = [inputs.still_current(scored)]
    for scores in score_in_batches(settings, model, inputs, inputs.watched.index.difference(parts[0].index), cores):
        save_early_scores(Home.of(settings), run, scores)
        parts.append(scored_frame(scores.scored))
    return pd.concat(parts)


def _open_services(settings: Settings) -> AbstractServices:
    services = AbstractServices(settings)
    for name in settings.enrich:
        services.skip(name, answered_dois(Home.of(settings), name))
    return services


def fetch_abstracts(settings: Settings, run: str, keys: Collection[str] | None = None, cores: int = 1) -> Enriched:
    """For these manuscripts, or all. Safe to repeat, and a service that fails raises nothing."""
    if not settings.enrich:
        return Enriched()
    settings = with_home_settings(settings)
    home, model, services = Home.of(settings), Models(settings).current(), _open_services(settings)
    inputs = read_scoring_inputs(settings, model)
    watched = inputs.watched.dropna(subset="abstract_key")
    inputs = replace(inputs, watched=watched if keys is None else watched[watched.index.isin(keys)])
    scored, known_before = read_reusable(home), len(inputs.fetched)
    while True:
        scored = _score_ahead(settings, run, model, inputs, scored, cores)
        wanted = dois_in(scored["wanted_dois"]) - set(inputs.fetched.to_pylist())
        for answers in services.ask(wanted):
            store_answers(home, answers, settings.today)
        fetched = fetched_dois(home)
        if wanted.isdisjoint(fetched.to_pylist()):
            break
        inputs = replace(inputs, fetched=fetched)
    return Enriched(len(inputs.fetched) - known_before, [f"{trouble} {_GOES_ON}" for trouble in services.troubles])


def judge_with_fetched(judged: list[Judged], model: Model, services: AbstractServices) -> list[Judged]:
    """The same for manuscripts that are in no home. Nothing is stored."""
    fetched: dict[str, str] = {}
    while True:
        wanted = {doi for one in judged for doi in wanted_dois(one)} - fetched.keys()
        new = {doi: text for answers in services.ask(wanted) for doi, text in answers.abstracts.items() if text}
        if not new:
            return judged
        fetched |= new
        concerned = {
            at: replace(one.dossier, works=with_fetched(one.dossier.works, new))
            for at, one in enumerate(judged)
            if one.manuscript.abstract and any(work.doi in new for work in one.dossier.works)
        }
        again = dict(zip(concerned, judge(list(concerned.values()), model), strict=True))
        judged = [again.get(at, one) for at, one in enumerate(judged)]
