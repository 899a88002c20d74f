"""Score what has changed, and publish the main job's tables."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.journal_metrics.fetching import Fetched, fetch_for_outcomes
from elsewhere.journal_metrics.moves import Standing
from elsewhere.matching.model import Model
from elsewhere.records import STATUSES
from elsewhere.register.manuscripts import read_manuscripts
from elsewhere.runs.partitions import clear_work
from elsewhere.settings import Settings
from elsewhere.store import derived, facts
from elsewhere.store.home import Home
from elsewhere.store.home_settings import remember_settings
from elsewhere.store.migration import migrate
from elsewhere.store.models import Models
from elsewhere.store.schemas.facts import ABSTRACTS, CHANGE_LOG, REFERENCES, REFRESHES, REVIEWS, SCORED, SEARCHES
from elsewhere.store.schemas.journal_metrics import JOURNALS
from elsewhere.store.schemas.tracking import ACCEPTED_OUTCOMES, CANDIDATES, CHANGES, MANUSCRIPTS, OUTCOMES, WORKS
from elsewhere.store.table import DATE, among, value_set, with_columns, without
from elsewhere.tracking.changes import record_changes
from elsewhere.tracking.erasure import erase_late_searches
from elsewhere.tracking.scoring.batches import Scores, score_in_batches
from elsewhere.tracking.scoring.cache import (
    TABLES,
    ScoringInputs,
    of_dois,
    read_reusable,
    read_scoring_inputs,
    scored_frame,
)
from elsewhere.tracking.scoring.early_scores import usable_early_scores

_ORDER = [(name, "ascending") for name in ("journal", "manuscript_id", "submitted", "title")]


def _scores(
    settings: Settings, model: Model, inputs: ScoringInputs, stale: pd.Index, run: str, cores: int
) -> Iterator[Scores]:
    """Those that the run has made already, and then the rest."""
    for scores in usable_early_scores(Home.of(settings), run, inputs, stale) if run else ():
        stale = stale.difference(scores.scored["manuscript_key"].to_pylist(), sort=False)
        yield scores
    yield from score_in_batches(settings, model, inputs, stale, cores)


def _add_scores(new: derived.Edition, shares: Iterable[Scores]) -> tuple[pa.Table, pa.Table, set[str]]:
    """Writes candidates and works as it goes. Returns the outcomes, their rows of `scored`, and the works' DOIs."""
    outcomes, scored, written = [OUTCOMES.empty()], [SCORED.empty()], set[str]()
    for scores in shares:
        outcomes.append(scores.outcomes)
        scored.append(scores.scored)
        new.add(CANDIDATES, scores.candidates)
        places = {doi: at for at, doi in enumerate(scores.works["doi"].to_pylist()) if doi not in written}
        new.add(WORKS, scores.works.take(pa.array(places.values(), pa.int64())))
        written.update(places)
    return pa.concat_tables(outcomes), pa.concat_tables(scored), written


def _carry_over(home: Home, new: derived.Edition, current: pa.Array, written: set[str]) -> pa.Table:
    """Keeps these manuscripts' candidates and works, and returns their outcomes."""
    if not len(current):
        return OUTCOMES.empty()
    where = ("manuscript_key", current)
    new.carry_over(CANDIDATES, where)
    new.carry_over(WORKS, ("doi", without(derived.read(home, CANDIDATES, ["doi"], where), "doi", written)["doi"]))
    return pa.concat_tables(derived.read(home, table, where=where) for table in (OUTCOMES, ACCEPTED_OUTCOMES))


def _with_watch_dates(
    outcomes: pa.Table, watched: pd.DataFrame, scored: pd.DataFrame, refreshes: pd.DataFrame
) -> pa.Table:
    """These move with every search and refresh, even one that finds nothing new and so costs no scoring."""
    places = pc.index_in(outcomes["manuscript_key"], value_set=value_set(pa.array(scored.index).cast(pa.string())))

    def column(days: pd.Series) -> pa.Array:
        return pa.array(days.reindex(scored.index)).cast(DATE).take(places)

    searched = watched["complete_until"].reindex(scored.index).where(scored["in_last_search"])
    refreshed = of_dois(refreshes["complete_until"], scored["doi"])
    # A synced snapshot moves on while its records keep the counts that they came with.
    is_dated = scored["has_dated_count"].eq(True)
    counted = (outcomes["citations_on"], column(searched.mask(is_dated)), column(refreshed.mask(is_dated)))
    # One that is pending for a gap in the snapshot has not been watched at all.
    is_in_gap = pc.and_(pc.equal(outcomes["status"], "pending"), pa.array(scored["error"].isna()).take(places))
    return with_columns(
        outcomes,
        last_searched=column(watched["searched_on"]),
        watched_until=pc.if_else(is_in_gap, None, column(watched["complete_until"])),
        citations_on=pc.max_element_wise(*counted),
    )


def _publish_scores(settings: Settings, new: derived.Edition, run: str, cores: int) -> pa.Table:
    """Everything but `changes`. Returns the rejected manuscripts' outcomes."""
    home, model = Home.of(settings), Models(settings).current()
    inputs = read_scoring_inputs(settings, model)
    watched, refreshes = inputs.watched, inputs.refreshes
    current = inputs.still_current(read_reusable(home))
    stale = watched.index.difference(current.index, sort=False)

    fresh, fresh_scored, written = _add_scores(new, _scores(settings, model, inputs, stale, run, cores))
    kept = _carry_over(home, new, value_set(current.index.tolist()), written)
    scored = pd.concat([current, scored_frame(fresh_scored)])
    new.add(SCORED, pa.Table.from_pandas(scored.reset_index()))

    outcomes = _with_watch_dates(pa.concat_tables([kept, fresh]), watched, scored, refreshes).sort_by(_ORDER)
    del kept, fresh
    standing = Standing(home, outcomes) if not home.area else None
    outcomes = standing.in_outcomes() if standing else outcomes
    accepted = watched.index[watched["decision"] == "accepted"].tolist()
    rejected = without(outcomes, "manuscript_key", accepted) if accepted else outcomes
    new.add(OUTCOMES, rejected)
    new.add(JOURNALS, standing.journals(rejected) if standing else [])
    new.add(ACCEPTED_OUTCOMES, among(outcomes, "manuscript_key", accepted))
    manuscripts = read_manuscripts(home, MANUSCRIPTS.schema.names, ("manuscript_key", outcomes["manuscript_key"]))
    new.add(MANUSCRIPTS, manuscripts.sort_by(_ORDER))
    return rejected.select(["manuscript_key", "status", "doi", "preprint_doi", "flags"])


def publish_outcomes(settings: Settings, cause: str = "run", cores: int = 1, run: str = "") -> dict[str, int]:
    """Makes no request. Returns how many rejected manuscripts have each status. `run` may have left drafts."""
    migrate(settings.home)
    settings = remember_settings(settings)
    home = Home.of(settings)
    with home.lock("publish"), derived.edition(home, *TABLES) as new:
        outcomes = _publish_scores(settings, new, run, cores)
        about = {"run": new.name, "stamp": new.name, "changed_on": settings.today, "cause": cause}
        new.add(CHANGES, record_changes(home, outcomes, about))
    counts = Counter(outcomes["status"].to_pylist())
    return {status: counts[status] for status in STATUSES}


def finish_run(settings: Settings, run: str, cores: int = 1) -> dict[str, int]:
    """Tidy the store and publish, however much of the run's searching was done."""
    home = Home.of(settings)
    home.sweep()
    erase_late_searches(home, run)
    for table in (SEARCHES, REFRESHES, ABSTRACTS, REVIEWS, CHANGE_LOG, *([REFERENCES] if home.area else [])):
        facts.compact(home, table)
    try:
        return publish_outcomes(settings, "run", cores, run)
    finally:
        clear_work(home, run)


def add_open_figures(settings: Settings, keys: Collection[str] | None = None) -> Fetched:
    """Only the published outcomes say which journals and papers to ask for, so what comes is published after them."""
    fetched = fetch_for_outcomes(settings, keys)
    if fetched.answers:
        publish_outcomes(settings)
    return fetched
