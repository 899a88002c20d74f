"""Plans a run: finds the searches and the refreshes of found papers that are due, and cuts them into partitions."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.errors import InputError
from elsewhere.register.log import map_texts
from elsewhere.register.manuscripts import read_manuscripts
from elsewhere.runs.partitions import Due, Plan, write_partitions
from elsewhere.runs.work_files import Kind
from elsewhere.settings import Settings
from elsewhere.snapshot.opening import open_source, source_version
from elsewhere.store import derived
from elsewhere.store.areas import MAIN, Area
from elsewhere.store.home import Home, stamp
from elsewhere.store.locks import Lock
from elsewhere.store.schemas.facts import REFRESHES, REGISTER, SCORED
from elsewhere.store.schemas.tracking import KEY
from elsewhere.store.sql_steps import SqlStep, run_steps
from elsewhere.store.table import FLAG, TEXT, Column, among, value_set
from elsewhere.text.journals import journal_key
from elsewhere.tracking.watch import WATCH_LIST, refresh_list, watch_list

_SEARCHES_IN_A_PARTITION = {"api": 400, "snapshot": 5000}  # enough to dwarf a task's start-up
_REFRESHES_IN_A_PARTITION = 10_000
_PARTITIONS_FOR_A_WORKER = 3
_FEWEST_SHARED_SEARCHES = 700
_OF_A_MATCH = ("manuscript_key", "doi", "is_published", "is_settled", "in_last_search")


@dataclass(frozen=True)
class Scope:
    """Which manuscripts a run may search for. Each part that is given narrows it."""

    journal: str = ""
    decided_from: date | None = None
    decided_until: date | None = None
    limit: int | None = None
    search_again: bool = False  # even those that are not due
    keys: Collection[str] | None = None


_IS_CHOSEN = Column("is_chosen", FLAG, "Whether it is in the run's scope")
_IS_DUE = Column("is_due", FLAG, "Whether it is due for a search")

# A match that was scored before the manuscript or its verdicts changed is left out: it is not known to be settled.
_MATCHES = SqlStep(
    "matches",
    tuple(map(SCORED.column, _OF_A_MATCH)),
    """
    SELECT scored.*
    FROM scored
    JOIN watched USING (manuscript_key)
    WHERE scored.content = watched.content AND scored.verdicts IS NOT DISTINCT FROM watched.verdicts
    """,
)
_REASONS_TO_SEARCH = SqlStep(
    "reasons_to_search",
    (
        KEY,
        Column("is_unanswered", FLAG, "It has not been searched for, or its latest search failed"),
        Column("is_time", FLAG, "It is young enough to be watched, and has waited long enough"),
        Column("has_other_source", FLAG, "The source has changed since its last search"),
        Column("needs_abstracts", FLAG, "It has an abstract, and format 1 kept none of the works that it found"),
    ),
    """
    SELECT
        manuscript_key,
        ($today - coalesce(decided, submitted, imported_on)) / 365.25 AS age_in_years,
        $today - searched_on AS days_waited,
        searched_on IS NULL OR error IS NOT NULL AS is_unanswered,
        (age_in_years <= $watch_years AND days_waited >= $watch_days)
            OR (age_in_years <= $late_watch_years AND days_waited >= $late_watch_days) AS is_time,
        source != $source AS has_other_source,
        is_format_1 AND abstract_key IS NOT NULL AS needs_abstracts
    FROM watched
    """,
)
_SEARCH_STATES = SqlStep(
    "search_states",
    (KEY, *map(SCORED.column, _OF_A_MATCH[1:]), *WATCH_LIST.columns[1:], _IS_CHOSEN, _IS_DUE),
    """
    SELECT
        *,
        chosen.is_listed IS TRUE AS is_chosen,
        (
            is_unanswered
            OR (is_settled IS NOT TRUE AND (is_time OR has_other_source OR needs_abstracts))
            OR (is_chosen AND $search_again)
        ) IS TRUE AS is_due
    FROM watched
    JOIN reasons_to_search USING (manuscript_key)
    LEFT JOIN matches USING (manuscript_key)
    LEFT JOIN (SELECT manuscript_key, true AS is_listed FROM chosen_keys) AS chosen USING (manuscript_key)
    """,
)
_FRESH_RECORDS = SqlStep(
    "fresh_records",
    (REFRESHES.column("doi"),),
    "FROM refreshes WHERE $today - refreshed_on < $refresh_days AND source = $source",
)
# A search that returns a paper's record refreshes it too.
# New manuscripts go first, and last those that failed, in case they always will.
_DUE = SqlStep(
    "due",
    (KEY, _IS_CHOSEN, _IS_DUE, Column("due_doi", TEXT, "Its published version, if that is due for a refresh")),
    """
    SELECT
        manuscript_key, is_chosen, is_due,
        is_due OR ($today - searched_on < $refresh_days AND source = $source) AS is_searched_now_or_lately,
        CASE
            WHEN in_last_search AND is_searched_now_or_lately THEN NULL
            WHEN doi IN (FROM fresh_records) THEN NULL
            WHEN is_published THEN doi
        END AS due_doi
    FROM search_states
    ORDER BY error IS NOT NULL, searched_on NULLS FIRST, manuscript_key
    """,
)


def _in_scope(manuscripts: pa.Table, scope: Scope) -> pa.Table:
    if scope.keys is not None:
        manuscripts = among(manuscripts, "manuscript_key", scope.keys)
    if scope.journal:
        journals = pc.fill_null(map_texts(manuscripts["journal"], journal_key), "")
        manuscripts = manuscripts.filter(pc.equal(journals, journal_key(scope.journal)))
        if not len(manuscripts):
            raise InputError(f'No tracked manuscript has the journal "{scope.journal}". See `elsewhere journals`.')
    day = pc.coalesce(pc.field("decided"), pc.field("submitted"))
    if scope.decided_from:
        manuscripts = manuscripts.filter(day >= scope.decided_from)
    if scope.decided_until:
        manuscripts = manuscripts.filter(day <= scope.decided_until)
    return manuscripts


def _what_is_due(settings: Settings, area: Area, scope: Scope) -> pa.Table:
    """Returns a row of `_DUE` for each tracked manuscript, in the order in which they should be searched for."""
    home = Home.of(settings, area)
    watched = watch_list(settings, area)
    tables = {
        "watched": watched,
        "chosen_keys": _in_scope(watched, scope).select(["manuscript_key"]),
        "scored": derived.read(home, SCORED, [*_OF_A_MATCH, "content", "verdicts"]),
        "refreshes": refresh_list(home),
    }
    return run_steps(
        [_MATCHES, _REASONS_TO_SEARCH, _SEARCH_STATES, _FRESH_RECORDS, _DUE],
        tables,
        today=settings.today,
        source=source_version(settings),
        search_again=scope.search_again,
        watch_years=settings.watch_years,
        watch_days=settings.watch_days,
        late_watch_years=settings.late_watch_years,
        late_watch_days=settings.late_watch_days,
        refresh_days=settings.refresh_days,
    )


def _searches_and_refreshes(due: pa.Table) -> tuple[list[str], list[str]]:
    """Returns the keys to search for, and the DOIs to refresh."""
    keys = due.filter(pc.field("is_due"))["manuscript_key"].to_pylist()
    return keys, sorted(due["due_doi"].drop_null().unique().to_pylist())


def _manuscripts_in_order(home: Home, keys: list[str]) -> pa.Table:
    rows = read_manuscripts(home, where=("manuscript_key", keys))
    return rows.take(pc.index_in(value_set(keys), rows["manuscript_key"].combine_chunks()).drop_null())


def _partition_size(settings: Settings, searches: int, workers: int) -> int:
    """Returns the largest size that keeps every worker busy, since each partition must read the earlier searches."""
    size = _SEARCHES_IN_A_PARTITION[settings.source]
    if workers > 1:
        fair_share = math.ceil(searches / workers / _PARTITIONS_FOR_A_WORKER)
        return min(size, max(fair_share, _FEWEST_SHARED_SEARCHES))
    return size


def plan_searches(
    settings: Settings, scope: Scope = Scope(), partition_size: int = 0, workers: int = 1, area: Area = MAIN
) -> Plan:
    """Writes the partitions of a new run. It makes no request."""
    home = Home.of(settings, area)
    with home.lock(Lock.TABLES):  # an erasure holds it too, and so either comes first or finds the partitions
        run = stamp()
        due = _what_is_due(settings, area, scope)
        keys, dois = _searches_and_refreshes(due.filter(pc.field("is_chosen")))
        keys = keys[: scope.limit]
        dois = dois[: scope.limit]
        if keys or dois:
            open_source(settings)  # unusable settings should stop the run here, once

        kind = Kind.SEARCH_AFRESH if scope.search_again else Kind.SEARCH
        size = partition_size or _partition_size(settings, len(keys), workers)
        partitions = write_partitions(home, run, kind, REGISTER, _manuscripts_in_order(home, keys), size)
        to_refresh = pa.table({"doi": value_set(dois)})
        partitions += write_partitions(home, run, Kind.REFRESH, REFRESHES, to_refresh, _REFRESHES_IN_A_PARTITION)

    other_keys, other_dois = _searches_and_refreshes(due.filter(~pc.field("is_chosen")))
    outside = Due(len(other_keys), len(set(other_dois) - set(dois)))
    return Plan(run, partitions, len(keys), len(dois), outside)
