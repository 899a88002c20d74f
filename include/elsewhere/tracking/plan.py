"""What is due: first searches, repeated searches, and refreshes of what was found."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, timedelta

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.errors import InputError
from elsewhere.runs.partitions import Plan, write_partitions
from elsewhere.settings import Settings
from elsewhere.sources.opening import open_source
from elsewhere.store import derived, facts
from elsewhere.store.home import Home, stamp
from elsewhere.store.schemas import ACCEPTED_OUTCOMES, OUTCOMES, REFRESHES, REGISTER
from elsewhere.store.table import value_set
from elsewhere.tracking.watch import search_progress

_SEARCHES = {"api": 400, "snapshot": 5000}  # in a partition: enough to dwarf a task's start-up
_REFRESHES = 10_000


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
        manuscripts = manuscripts[manuscripts["journal"].str.casefold() == scope.journal.strip().casefold()]
        if manuscripts.empty:
            raise InputError(f'No tracked manuscript has the journal "{scope.journal}". Spell it as in `manuscripts`.')
    day = manuscripts["decided"].fillna(manuscripts["submitted"])
    early = ~(day >= pd.Timestamp(scope.decided_from)) if scope.decided_from else False
    late = ~(day <= pd.Timestamp(scope.decided_until)) if scope.decided_until else False
    return manuscripts[~(pd.Series(False, manuscripts.index) | early | late)]


def _due_for_search(manuscripts: pd.DataFrame, settings: Settings, scope: Scope) -> pd.DataFrame:
    today = pd.Timestamp(settings.today)
    since = manuscripts["decided"].fillna(manuscripts["submitted"]).fillna(manuscripts["imported_on"])
    years, waited = (today - since).dt.days / 365.25, (today - manuscripts["searched_on"]).dt.days
    watched = (years <= settings.watch_years) & (waited >= settings.watch_days)
    watched |= (years <= settings.late_watch_years) & (waited >= settings.late_watch_days)
    never, failed = manuscripts["searched_on"].isna(), manuscripts["error"].notna()
    due = manuscripts.assign(failed=failed)[
        never | failed | scope.search_again | (watched & (manuscripts["status"] != "published"))
    ]
    # New manuscripts first, and last those that failed, in case they always will.
    return due.sort_values(["failed", "searched_on", "manuscript_key"], na_position="first")[: scope.limit]


def _due_for_refresh(found: pd.DataFrame, settings: Settings) -> list[str]:
    refreshes = facts.read(Home.of(settings), REFRESHES, ["refreshed_on"]).to_pandas(date_as_object=False)
    cutoff = pd.Timestamp(settings.today - timedelta(days=settings.refresh_days))
    fresh = refreshes["doi"][refreshes["refreshed_on"] > cutoff]
    stale = found["doi"][~(found["searched_on"] > cutoff)]
    return sorted(set(stale.tolist()) - set(fresh.tolist()))


def plan_searches(settings: Settings, scope: Scope = Scope(), partition_size: int = 0) -> Plan:
    home, run = Home.of(settings), stamp()
    columns = ["manuscript_key", "status", "doi"]
    outcomes = pa.concat_tables(derived.read(home, table, columns) for table in (OUTCOMES, ACCEPTED_OUTCOMES))
    known = outcomes.to_pandas().drop_duplicates("manuscript_key").set_index("manuscript_key")
    manuscripts = _in_scope(search_progress(settings), scope).join(known)
    due = _due_for_search(manuscripts, settings, scope)
    found = manuscripts[manuscripts["status"] == "published"].drop(due.index, errors="ignore")
    dois = _due_for_refresh(found, settings)[: scope.limit]
    if len(due) or dois:
        open_source(settings)  # unusable settings should stop the run here, once
    keys = value_set(due.index.tolist())
    rows = facts.read(home, REGISTER, where=("manuscript_key", keys))
    rows = rows.take(pc.index_in(keys, rows["manuscript_key"].combine_chunks()))
    partitions = write_partitions(home, REGISTER, f"{run}_search", rows, partition_size or _SEARCHES[settings.source])
    partitions += write_partitions(home, REFRESHES, f"{run}_refresh", pa.table({"doi": value_set(dois)}), _REFRESHES)
    return Plan(run, partitions, len(due), len(dois))
