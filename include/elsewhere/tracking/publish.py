"""Score what has changed, and publish the main job's tables."""

import math
from collections import Counter
from functools import partial
from importlib.metadata import version

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.matching.model import Model
from elsewhere.records import STATUSES, digest
from elsewhere.runs.cores import on_cores
from elsewhere.runs.partitions import clear_work
from elsewhere.settings import Settings
from elsewhere.store import derived, facts
from elsewhere.store.home import Home
from elsewhere.store.models import Models
from elsewhere.store.rows import work_row
from elsewhere.store.schemas import (
    ACCEPTED_OUTCOMES,
    CANDIDATES,
    CHANGES,
    IMPORT_LOG,
    MANUSCRIPTS,
    OUTCOMES,
    PROBLEM_LOG,
    REFRESHES,
    REGISTER,
    REVIEWS,
    SCORED,
    SEARCHES,
    WORKS,
)
from elsewhere.store.table import value_set
from elsewhere.tracking.changes import changes_between
from elsewhere.tracking.dossiers import dossiers
from elsewhere.tracking.in_house import OwnJournals
from elsewhere.tracking.scoring import candidate_rows, judge, mark_pending, outcome_row
from elsewhere.tracking.watch import search_progress

LAST_RUN = "state/last-run.json"
RULES = 1  # raise it with any change to features or decisions, so that stored outcomes are derived again
TABLES = (MANUSCRIPTS, WORKS, CANDIDATES, CHANGES, ACCEPTED_OUTCOMES, OUTCOMES, SCORED)
_ORDER = [("journal", "ascending"), ("manuscript_id", "ascending")]


def _latest_stamps(data: pa.Table, by: str) -> pd.Series:
    return data.group_by(by).aggregate([("stamp", "max")]).to_pandas().set_index(by)["stamp_max"]


def _evidence(settings: Settings, progress: pd.DataFrame, model: Model) -> pd.Series:
    """A text that changes whenever a manuscript's outcome might, refreshes aside."""
    reviewed = _latest_stamps(facts.read(Home.of(settings), REVIEWS, ["manuscript_key"]), "manuscript_key")
    rules = digest(version("elsewhere"), RULES, model.version, settings.in_house)
    return rules + progress["stamp"] + progress["tried"].fillna("") + reviewed.reindex(progress.index).fillna("")


def _with_refresh(evidence: pd.Series, dois: pd.Series, refreshed: pd.Series) -> pd.Series:
    return evidence + refreshed.reindex(dois.reindex(evidence.index)).fillna("").set_axis(evidence.index)


def _scored(settings: Settings, model: Model, stale: pd.DataFrame) -> tuple[pa.Table, pa.Table, pa.Table]:
    """The outcomes, candidates and works of some manuscripts."""
    own, outcomes, candidates, works = OwnJournals(settings.in_house), [], [], []
    searches = pa.Table.from_pandas(stale[["searched_on", "error"]], preserve_index=False)
    tries = zip(searches["searched_on"].cast(pa.date32()).to_pylist(), searches["error"].to_pylist(), strict=True)
    last_try = dict(zip(stale.index.tolist(), tries, strict=True))
    for batch in dossiers(Home.of(settings), list(last_try)):
        judged, rows = judge(batch, model), []
        for one in judged:
            searched_on, error = last_try[one.manuscript.key]
            row = outcome_row(one.manuscript, mark_pending(one.match, searched_on, error), own)
            rows.append(row | {"last_searched": searched_on, "model_version": model.version})
        outcomes.append(OUTCOMES.build(rows))
        candidates.append(candidate_rows(judged, model))
        works.append(WORKS.build(list(map(work_row, {w.doi: w for dossier in batch for w in dossier.works}.values()))))
    return pa.concat_tables(outcomes), pa.concat_tables(candidates), pa.concat_tables(works)


def _score(
    settings: Settings, stale: pd.DataFrame, model: Model, new: derived.Edition, cores: int
) -> tuple[list[pa.Table], set[str]]:
    """Writes candidates and works as it goes. Returns the outcomes, and the DOIs that are written."""
    size = min(max(math.ceil(len(stale) / cores), 500), 20_000)
    shares = [stale[start : start + size] for start in range(0, len(stale), size)]
    fresh, written = [], set[str]()
    for outcomes, candidates, works in on_cores(partial(_scored, settings, model), shares, cores):
        fresh.append(outcomes)
        new.add(CANDIDATES, candidates)
        places = {doi: at for at, doi in enumerate(works["doi"].to_pylist()) if doi not in written}
        new.add(WORKS, works.take(pa.array(places.values(), pa.int64())))
        written.update(places)
    return fresh, written


def _among(data: pa.Table, keys: pa.Array) -> pa.Table:
    return data.filter(pc.is_in(data["manuscript_key"], value_set=keys))


def publish_outcomes(settings: Settings, cause: str = "run", cores: int = 1) -> dict[str, int]:
    """Makes no request. Returns how many rejected manuscripts have each status."""
    home = Home.of(settings)
    with home.lock("publish"), derived.edition(home, *TABLES) as new:
        model, progress = Models(settings).current(), search_progress(settings)
        evidence = _evidence(settings, progress, model)
        refreshed = _latest_stamps(facts.read(home, REFRESHES, ["doi"]), "doi")
        # Tables of different editions mean a crash between two swaps, or a deleted table: derive everything anew.
        editions = {table: derived.edition_of(home, table) for table in TABLES}
        scored = derived.read(home, SCORED) if len(set(editions.values())) == 1 else SCORED.empty()
        before = scored.to_pandas().set_index("manuscript_key").reindex(progress.index)
        is_current = _with_refresh(evidence, before["doi"], refreshed) == before["evidence"]
        current = value_set(progress.index[is_current].tolist())

        fresh, written = _score(settings, progress[~is_current], model, new, cores if home.is_local else 1)
        if len(current):
            new.carry_over(CANDIDATES, ("manuscript_key", current))
            dois = derived.read(home, CANDIDATES, ["doi"], ("manuscript_key", current))["doi"]
            new.carry_over(WORKS, ("doi", dois.filter(pc.invert(pc.is_in(dois, value_set=value_set(written))))))
        old = derived.read(home, OUTCOMES)
        kept = [_among(old, current), derived.read(home, ACCEPTED_OUTCOMES, where=("manuscript_key", current))]
        everything = pa.concat_tables(kept + fresh).sort_by(_ORDER)
        is_accepted = progress["decision"] == "accepted"
        rejected, accepted = (
            _among(everything, value_set(progress.index[mask].tolist())) for mask in (~is_accepted, is_accepted)
        )
        new.add(OUTCOMES, rejected)
        new.add(ACCEPTED_OUTCOMES, accepted)
        new.add(
            MANUSCRIPTS,
            facts.read(home, REGISTER, where=("manuscript_key", everything["manuscript_key"])).sort_by(_ORDER),
        )

        new.add(CHANGES, derived.read(home, CHANGES).filter(pc.field("run") <= editions[OUTCOMES]))
        about = {"run": new.name, "changed_on": settings.today, "cause": cause}
        new.add(CHANGES, [about | change for change in changes_between(old, rejected)])

        found = everything.select(["manuscript_key", "doi"]).to_pandas().set_index("manuscript_key")["doi"]
        state = pd.DataFrame(
            {"evidence": _with_refresh(evidence, found, refreshed), "doi": found.reindex(evidence.index)}
        )
        new.add(SCORED, pa.Table.from_pandas(state.reset_index()))
        if cause == "run":
            home.write_note(LAST_RUN, {"run": new.name})
    counts = Counter(rejected["status"].to_pylist())
    return {status: counts[status] for status in STATUSES}


def finish_run(settings: Settings, run: str, cores: int = 1) -> dict[str, int]:
    """Tidy the store and publish, however much of the run's searching was done."""
    home = Home.of(settings)
    clear_work(home, run)
    home.sweep()
    for table in (SEARCHES, REFRESHES, REGISTER, REVIEWS, IMPORT_LOG, PROBLEM_LOG):
        facts.compact(home, table)
    return publish_outcomes(settings, "run", cores)
