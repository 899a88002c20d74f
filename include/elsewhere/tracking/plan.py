"""What is due: first searches, repeated searches, and refreshes of what was found."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, timedelta

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.errors import InputError
from elsewhere.register.manuscripts import read_manuscripts
from elsewhere.runs.partitions import Due, Plan, write_partitions
from elsewhere.settings import Settings
from elsewhere.snapshot.opening import open_source, source_version
from elsewhere.store.home import Home, stamp
from elsewhere.store.home_settings import remember_settings
from elsewhere.store.migration import migrate
from elsewhere.store.schemas.facts import REFRESHES, REGISTER
from elsewhere.store.table import value_set
from elsewhere.text.journals import journal_key
from elsewhere.tracking.publish import publish_outcomes
from elsewhere.tracking.scoring.cache import is_unscored, read_scored
from elsewhere.tracking.search import AFRESH
from elsewhere.tracking.watch import refresh_list, watch_list

_SEARCHES = {"api": 400, "snapshot": 5000}  # in a partition: enough to dwarf a task's start-up
_REFRESHES = 10_000
_TURNS, _SMALLEST_SHARED = 3, 700  # partitions for each worker, and searches in one


@dataclass(frozen=True)
class Scope:
    journal: str = ""
    decided_from: date | None = None
    decided_until: date | None = None
    limit: int | None = None
    search_again: bool = False
    keys: Collection[str] | None = None


def _in_scope(manuscripts: pd.DataFrame, scope: Scope) -> pd.DataFrame:
    if scope.keys is not None:
        manuscripts = manuscripts[manuscripts.index.isin(scope.keys)]
    if scope.journal:
        manuscripts = manuscripts[manuscripts["journal"].fillna("").map(journal_key) == journal_key(scope.journal)]
        if manuscripts.empty:
            raise InputError(f'No tracked manuscript has the journal "{scope.journal}". See `elsewhere journals`.')
    day = manuscripts["decided"].fillna(manuscripts["submitted"])
    early = ~(day >= pd.Timestamp(scope.decided_from)) if scope.decided_from else False
    late = ~(day <= pd.Timestamp(scope.decided_until)) if scope.decided_until else False
    return manuscripts[~(pd.Series(False, manuscripts.index) | early | late)]


def _is_due_for_search(watched: pd.DataFrame, settings: Settings, version: str) -> pd.Series:
    today = pd.Timestamp(settings.today)
    since = watched["decided"].fillna(watched["submitted"]).fillna(watched["imported_on"])
    years, waited = (today - since).dt.days / 365.25, (today - watched["searched_on"]).dt.days
    is_time = (years <= settings.watch_years) & (waited >= settings.watch_days)
    is_time |= (years <= settings.late_watch_years) & (waited >= settings.late_watch_days)
    is_unanswered = watched["searched_on"].isna() | watched["error"].notna()
    # Format 1 kept no abstracts of the works that it found.
    needs_abstracts = watched["is_format_1"].eq(True) & watched["abstract_key"].notna()
    return is_unanswered | (~watched["is_settled"] & (is_time | needs_abstracts | (watched["source"] != version)))


def _due_for_refresh(watched: pd.DataFrame, settings: Settings, version: str) -> pd.Series:
    """The DOIs, by manuscript key. A search that returns a record refreshes it too."""
    cutoff = pd.Timestamp(settings.today - timedelta(days=settings.refresh_days))
    refreshes = refresh_list(Home.of(settings))
    fresh = refreshes.index[(refreshes["refreshed_on"] > cutoff) & (refreshes["source"] == version)]
    is_searched = watched["is_due"] | ((watched["searched_on"] > cutoff) & (watched["source"] == version))
    dois = watched["doi"][watched["is_published"] & ~(watched["in_last_search"] & is_searched)]
    return dois[fresh.get_indexer(dois) < 0]


def _watched(settings: Settings) -> pd.DataFrame:
    """A match that was scored before the manuscript or its verdicts changed is not known to be settled."""
    watched = watch_list(settings)
    scored = read_scored(Home.of(settings)).reindex(watched.index)
    is_current = (scored["content"] == watched["content"]) & (
        scored["verdicts"].fillna("") == watched["verdicts"].fillna("")
    )
    marks = {name: scored[name].eq(True) & is_current for name in ("is_published", "is_settled", "in_last_search")}
    return watched.assign(doi=scored["doi"], **marks)


def plan_searches(settings: Settings, scope: Scope = Scope(), partition_size: int = 0, workers: int = 1) -> Plan:
    migrate(settings.home)
    settings = remember_settings(settings)
    home, version = Home.of(settings), source_version(settings)
    if is_unscored(home):
        publish_outcomes(settings)  # which matches are settled is known only from scoring
    run, watched = stamp(), _watched(settings)
    chosen = _in_scope(watched, scope).index
    is_chosen = pd.Series(chosen.get_indexer(watched.index) >= 0, watched.index)
    watched["is_due"] = _is_due_for_search(watched, settings, version) | (is_chosen & scope.search_again)
    stale = _due_for_refresh(watched, settings, version)
    # New manuscripts first, and last those that failed, in case they always will.
    due = watched[watched["is_due"] & is_chosen].assign(failed=lambda frame: frame["error"].notna())
    keys = (
        due.sort_values(["failed", "searched_on", "manuscript_key"], na_position="first").index[: scope.limit].tolist()
    )
    dois = sorted(set(stale[is_chosen[stale.index]].tolist()))[: scope.limit]
    if keys or dois:
        open_source(settings)  # unusable settings should stop the run here, once

    rows = read_manuscripts(home, where=("manuscript_key", keys))
    rows = rows.take(pc.index_in(value_set(keys), rows["manuscript_key"].combine_chunks()).drop_null())
    prefix = f"{run}_search{AFRESH if scope.search_again else ''}"
    size = partition_size or _SEARCHES[settings.source]
    if workers > 1:  # each partition reads the earlier searches, so they are as large as keeps every worker busy
        size = min(size, max(math.ceil(len(rows) / workers / _TURNS), _SMALLEST_SHARED))
    partitions = write_partitions(home, REGISTER, prefix, rows, size)
    partitions += write_partitions(home, REFRESHES, f"{run}_refresh", pa.table({"doi": value_set(dois)}), _REFRESHES)
    outside = Due(
        int((watched["is_due"] & ~is_chosen).sum()), len(set(stale[~is_chosen[stale.index]].tolist()) - set(dois))
    )
    return Plan(run, partitions, len(keys), len(dois), outside)
