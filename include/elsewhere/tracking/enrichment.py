"""Fetches the candidates' abstracts that could change a decision, between a run's searches and its publication.

Only scoring tells which those are. Its results are kept as early scores, so that a manuscript is scored a second time
only if an abstract has come for it. That may open the question of another candidate, so asking goes on until nothing
more comes.
"""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.matching.model import Model
from elsewhere.services.abstract_services import AbstractServices
from elsewhere.settings import Settings
from elsewhere.store.areas import MAIN, Area
from elsewhere.store.home import Home
from elsewhere.store.home_settings import with_home_settings
from elsewhere.store.models import Models
from elsewhere.store.table import among, without
from elsewhere.tracking.fetched_abstracts import answered_dois, fetched_dois, store_answers, with_fetched
from elsewhere.tracking.scoring.batches import score_in_batches
from elsewhere.tracking.scoring.cache import dois_in, read_reusable, read_scoring_inputs
from elsewhere.tracking.scoring.early_scores import save_early_scores
from elsewhere.tracking.scoring.judging import Judged, judge

_GOES_ON = "The run went on without those abstracts, and the next one asks again."


@dataclass
class Enriched:
    """How many abstracts came, and what went wrong, in a form that can travel between tasks."""

    found: int = 0
    troubles: list[str] = field(default_factory=list)


def _open_services(settings: Settings, home: Home) -> AbstractServices:
    services = AbstractServices(settings)
    for name in settings.enrich:
        services.skip(name, answered_dois(home, name))
    return services


def _with_own_abstract(watched: pa.Table, keys: Collection[str] | None) -> pa.Table:
    watched = watched.filter(pc.field("abstract_key").is_valid())
    return watched if keys is None else among(watched, "manuscript_key", keys)


def fetch_abstracts(
    settings: Settings, run: str, keys: Collection[str] | None = None, cores: int = 1, area: Area = MAIN
) -> Enriched:
    """Fetches and stores abstracts for these manuscripts, or for all. A service that fails raises nothing."""
    if not settings.enrich:
        return Enriched()
    settings = with_home_settings(settings)
    home = Home.of(settings, area)
    model = Models(settings).current()
    services = _open_services(settings, home)
    inputs = read_scoring_inputs(settings, area, model.version)
    inputs = replace(inputs, watched=_with_own_abstract(inputs.watched, keys))
    known_before = len(inputs.fetched)
    scored = read_reusable(home)
    while True:
        pieces = [inputs.still_current(scored)]
        stale = without(inputs.watched, "manuscript_key", pieces[0]["manuscript_key"])
        for scores in score_in_batches(settings, area, model, inputs, stale, cores):
            save_early_scores(home, run, scores)
            pieces.append(scores.scored)
        scored = pa.concat_tables(pieces)

        wanted = dois_in(scored["wanted_dois"]) - set(inputs.fetched.to_pylist())
        for answers in services.ask(wanted):
            store_answers(home, answers, settings.today)
        fetched = fetched_dois(home)
        if wanted.isdisjoint(fetched.to_pylist()):
            troubles = [f"{trouble} {_GOES_ON}" for trouble in services.troubles]
            return Enriched(max(len(inputs.fetched) - known_before, 0), troubles)
        inputs = replace(inputs, fetched=fetched)


def judge_with_fetched(judged: list[Judged], model: Model, services: AbstractServices) -> list[Judged]:
    """Fetches abstracts for manuscripts that are in no home, and judges them again. Nothing is stored."""
    judged = list(judged)
    fetched: set[str] = set()
    while True:
        wanted = {doi for one in judged for doi in one.dois_that_want_abstracts()} - fetched
        new = {doi: text for answers in services.ask(wanted) for doi, text in answers.abstracts.items() if text}
        if not new:
            return judged
        fetched.update(new)
        completed = {
            place: replace(one.dossier, works=with_fetched(one.dossier.works, new))
            for place, one in enumerate(judged)
            if one.manuscript.abstract and any(work.doi in new for work in one.dossier.works)
        }
        for place, again in zip(completed, judge(list(completed.values()), model), strict=True):
            judged[place] = again
