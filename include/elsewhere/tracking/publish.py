"""Score what has changed, and publish the main job's tables."""

import math
from collections import Counter
from functools import partial
from importlib.metadata import version
from typing import NamedTuple

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.matching.decision import is_exact
from elsewhere.matching.model import Model
from elsewhere.records import STATUSES, digest
from elsewhere.register.manuscripts import read_manuscripts
from elsewhere.runs.cores import on_cores
from elsewhere.runs.partitions import clear_work
from elsewhere.settings import Settings
from elsewhere.store import derived, facts
from elsewhere.store.fact_schemas import CHANGE_LOG, REFERENCES, REFRESHES, REVIEWS, SCORED, SEARCHES
from elsewhere.store.home import Home
from elsewhere.store.home_settings import remember_settings
from elsewhere.store.migration import migrate
from elsewhere.store.models import Models
from elsewhere.store.rows import work_row
from elsewhere.store.schemas import ACCEPTED_OUTCOMES, CANDIDATES, CHANGES, MANUSCRIPTS, OUTCOMES, WORKS
from elsewhere.store.table import DATE, Row, among, value_set, with_columns, without
from elsewhere.tracking.changes import record_changes
from elsewhere.tracking.dossiers import dossiers
from elsewhere.tracking.erasure import erase_late_searches
from elsewhere.tracking.in_house import OwnJournals
from elsewhere.tracking.scored import GROUNDS, TABLES, is_current, is_whole, read_scored
from elsewhere.tracking.scoring import Judged, candidate_rows, judge, mark_pending, outcome_row
from elsewhere.tracking.watch import refresh_list, watch_list

LAST_RUN = "state/last-run.json"
RULES = 3  # raise it with any change to features or decisions, so that stored outcomes are derived again
_ORDER = [(name, "ascending") for name in ("journal", "manuscript_id", "submitted", "title")]


class _Scores(NamedTuple):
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
    }


def _score_share(settings: Settings, model: Model, stale: pd.DataFrame) -> _Scores:
    own = OwnJournals(settings.in_house or "")
    parts = [_Scores(OUTCOMES.empty(), SCORED.empty(), CANDIDATES.empty(), WORKS.empty())]
    searches = pa.Table.from_pandas(stale[["searched_on", "error"]], preserve_index=False)
    tries = zip(searches["searched_on"].cast(DATE).to_pylist(), searches["error"].to_pylist(), strict=True)
    last_try = dict(zip(stale.index.tolist(), tries, strict=True))
    for batch in dossiers(Home.of(settings), last_try, settings.today):
        judged = judge(batch, model, own)
        outcomes = [
            outcome_row(one.dossier, mark_pending(one.match, *last_try[one.manuscript.key]), own, settings.today)
            | {"model_version": model.version}
            for one in judged
        ]
        works = {c.work.doi: c.work for one in judged for c in one.candidates}
        parts.append(
            _Scores(
                OUTCOMES.build(outcomes),
                SCORED.build([_scored_row(one, settings) for one in judged]),
                CANDIDATES.conformed(candidate_rows(judged, model)),
                WORKS.build(list(map(work_row, works.values()))),
            )
        )
    return _Scores(*map(pa.concat_tables, zip(*parts, strict=True)))


def _score(
    settings: Settings, stale: pd.DataFrame, model: Model, new: derived.Edition, cores: int
) -> tuple[pa.Table, pa.Table, set[str]]:
    """Writes candidates and works as it goes. Returns the outcomes, their rows of `scored`, and the works' DOIs."""
    size = min(max(math.ceil(len(stale) / cores), 500), 20_000)
    shares = [stale[start : start + size] for start in range(0, len(stale), size)]
    outcomes, scored, written = [OUTCOMES.empty()], [SCORED.empty()], set[str]()
    for scores in on_cores(partial(_score_share, settings, model), shares, cores):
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


def _of_dois(column: pd.Series, dois: pd.Series) -> pd.Series:
    return column.reindex(dois).set_axis(dois.index)


def _with_watch_dates(
    outcomes: pa.Table, watched: pd.DataFrame, scored: pd.DataFrame, refreshes: pd.DataFrame
) -> pa.Table:
    """These move with every search and refresh, even one that finds nothing new and so costs no scoring."""
    places = pc.index_in(outcomes["manuscript_key"], value_set=value_set(pa.array(scored.index).cast(pa.string())))

    def column(days: pd.Series) -> pa.Array:
        return pa.array(days.reindex(scored.index)).cast(DATE).take(places)

    searched = watched["complete_until"].reindex(scored.index).where(scored["in_last_search"])
    counted = (outcomes["citations_on"], column(searched), column(_of_dois(refreshes["complete_until"], scored["doi"])))
    return with_columns(
        outcomes,
        last_searched=column(watched["searched_on"]),
        watched_until=column(watched["complete_until"]),
        citations_on=pc.max_element_wise(*counted),
    )


def _publish_scores(settings: Settings, new: derived.Edition, cores: int) -> pa.Table:
    """Everything but `changes`. Returns the rejected manuscripts' outcomes."""
    home, model = Home.of(settings), Models(settings).current()
    watched, refreshes = watch_list(settings), refresh_list(home)
    watched["rules"] = digest(version("elsewhere"), RULES, model.version, settings.in_house)
    before = read_scored(home)[: None if is_whole(home) else 0].reindex(watched.index)
    grounds = watched.assign(refresh=_of_dois(refreshes["checksum"], before["doi"]))
    is_kept = is_current(grounds, before, settings.today)

    fresh, fresh_scored, written = _score(settings, watched[~is_kept], model, new, cores if home.is_local else 1)
    kept = _carry_over(home, new, value_set(watched.index[is_kept].tolist()), written)
    scored = pd.concat([before[is_kept], fresh_scored.to_pandas(date_as_object=False).set_index("manuscript_key")])
    scored[GROUNDS] = (
        grounds[GROUNDS].reindex(scored.index).assign(refresh=_of_dois(refreshes["checksum"], scored["doi"]))
    )
    new.add(SCORED, pa.Table.from_pandas(scored.reset_index()))

    outcomes = _with_watch_dates(pa.concat_tables([kept, fresh]), watched, scored, refreshes).sort_by(_ORDER)
    del kept, fresh
    accepted = watched.index[watched["decision"] == "accepted"].tolist()
    rejected = without(outcomes, "manuscript_key", accepted) if accepted else outcomes
    new.add(OUTCOMES, rejected)
    new.add(ACCEPTED_OUTCOMES, among(outcomes, "manuscript_key", accepted))
    manuscripts = read_manuscripts(home, MANUSCRIPTS.schema.names, ("manuscript_key", outcomes["manuscript_key"]))
    new.add(MANUSCRIPTS, manuscripts.sort_by(_ORDER))
    return rejected.select(["manuscript_key", "status", "doi", "preprint_doi", "flags"])


def publish_outcomes(settings: Settings, cause: str = "run", cores: int = 1) -> dict[str, int]:
    """Makes no request. Returns how many rejected manuscripts have each status."""
    migrate(settings.home)
    settings = remember_settings(settings)
    home = Home.of(settings)
    with home.lock("publish"), derived.edition(home, *TABLES) as new:
        outcomes = _publish_scores(settings, new, cores)
        about = {"run": new.name, "stamp": new.name, "changed_on": settings.today, "cause": cause}
        new.add(CHANGES, record_changes(home, outcomes, about))
        if cause == "run":
            home.write_note(LAST_RUN, {"run": new.name})
    counts = Counter(outcomes["status"].to_pylist())
    return {status: counts[status] for status in STATUSES}


def finish_run(settings: Settings, run: str, cores: int = 1) -> dict[str, int]:
    """Tidy the store and publish, however much of the run's searching was done."""
    home = Home.of(settings)
    clear_work(home, run)
    home.sweep()
    erase_late_searches(home, run)
    for table in (SEARCHES, REFRESHES, REVIEWS, CHANGE_LOG, *([REFERENCES] if home.area else [])):
        facts.compact(home, table)
    return publish_outcomes(settings, "run", cores)
