"""Runs the main job: plans, searches, fetches abstracts, and publishes the outcomes.

`run_tracking` does it all in one process. The DAG `track_rejections` calls the same functions, each from a task.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import partial

from elsewhere.errors import SourceDown
from elsewhere.jobs.refresh import refresh_tables
from elsewhere.journal_metrics.fetching import Fetched, fetch_for_outcomes
from elsewhere.lookup.titles import store_references
from elsewhere.records import Manuscript
from elsewhere.runs.cores import on_cores
from elsewhere.runs.log import note_end, note_plan, noting_failure
from elsewhere.runs.partitions import Due, Plan, Searched, search_all, sum_counts
from elsewhere.runs.progress import search_bar
from elsewhere.runs.work_files import Kind, WorkFile, clear_work
from elsewhere.services.openalex import OpenAlex
from elsewhere.settings import Settings
from elsewhere.store import facts
from elsewhere.store.areas import MAIN, Area
from elsewhere.store.home import Home, stamp
from elsewhere.store.home_settings import remember_settings
from elsewhere.store.locks import Lock
from elsewhere.store.schemas.facts import ABSTRACTS, CHANGE_LOG, REFERENCES, REFRESHES, REVIEWS, SEARCHES
from elsewhere.store.schemas.tracking import OUTCOMES
from elsewhere.tracking.enrichment import Enriched, fetch_abstracts
from elsewhere.tracking.erasure import erase_late_answers
from elsewhere.tracking.plan import Scope, plan_searches
from elsewhere.tracking.scoring.cache import has_unscored_searches
from elsewhere.tracking.search import search_partition

_PARTITION_FOR_ONE_PROCESS = 50_000  # it gains nothing from small ones


@dataclass(frozen=True)
class Run:
    """How a run went."""

    searches: int = 0  # that were due
    failed: int = 0
    stopped: str = ""  # why the source could not be asked any more
    outside: Due = Due()  # what is due beyond the run's scope
    enriched: Enriched = field(default_factory=Enriched)


def plan_run(
    settings: Settings, scope: Scope = Scope(), partition_size: int = 0, workers: int = 1, area: Area = MAIN
) -> Plan:
    settings = remember_settings(settings)
    if has_unscored_searches(Home.of(settings, area)):  # only scoring tells which matches are settled
        refresh_tables(settings, OUTCOMES, area=area, cores=workers)
    return plan_searches(settings, scope, partition_size, workers, area)


def finish_run(settings: Settings, run: str, cores: int = 1, area: Area = MAIN) -> None:
    """Tidies what the run has stored and publishes the outcomes, however much of its searching was done."""
    home = Home.of(settings, area)
    with home.lock(Lock.TABLES):  # so that no erasure reads the files that are merged or removed here
        home.sweep()
        erase_late_answers(home, run)
        for table in (SEARCHES, REFRESHES, ABSTRACTS, REVIEWS, CHANGE_LOG, REFERENCES):
            facts.compact(home, table)
        try:
            refresh_tables(settings, OUTCOMES, area=area, cores=cores)
        finally:
            clear_work(home, run)


def fetch_open_metrics(settings: Settings, keys: Collection[str] | None = None) -> Fetched:
    """Asks OpenAlex about the journals and papers in the outcomes, which must therefore be published first."""
    if OpenAlex.name not in settings.enrich:
        return Fetched()
    home = Home.of(settings)
    asking = WorkFile(stamp(), Kind.ASKING)  # if this job is killed, it tells the next since when to look
    home.write(asking.path, b"")
    fetched = fetch_for_outcomes(settings, keys)
    erase_late_answers(home, asking.run)
    home.remove(asking.path)
    return fetched


def _search_on_cores(settings: Settings, area: Area, plan: Plan, show_bar: bool, cores: int) -> Searched:
    parts = []
    with search_bar(plan.searches + plan.refreshes, show_bar) as bar:
        for counts in on_cores(partial(search_partition, settings, area=area), plan.partitions, cores):
            parts.append(counts)
            bar.update(counts["done"])
    return sum_counts(*parts)


def run_tracking(settings: Settings, scope: Scope, show_bar: bool = False, cores: int = 1, area: Area = MAIN) -> Run:
    """Searches for what is due, and publishes the outcomes. Refresh afterwards, for all that follows from them."""
    home = Home.of(settings, area)
    name = stamp()  # in the log of runs, where a DAG's run has Airflow's id. Its files are named by `plan.run`
    # Crossref's pace is set by its limits, so only a snapshot is searched faster on several cores.
    is_on_cores = settings.source == "snapshot" and home.is_local and cores > 1
    # A second run waits here, and then finds done whatever the first has done.
    with home.lock(Lock.SEARCHING, area.folder):
        if is_on_cores:
            plan = plan_run(settings, scope, workers=cores, area=area)
        else:
            plan = plan_run(settings, scope, _PARTITION_FOR_ONE_PROCESS, area=area)
        note_plan(home, name, plan, by_command=True)
        with noting_failure(home, name):
            if is_on_cores:
                counts = _search_on_cores(settings, area, plan, show_bar, cores)
            else:
                counts = search_all(settings, partial(search_partition, area=area), plan, show_bar)
            enriched = fetch_abstracts(settings, plan.run, scope.keys, cores, area)
            finish_run(settings, plan.run, cores, area)
            if area == MAIN and (trouble := fetch_open_metrics(settings, scope.keys).trouble):
                enriched.troubles.append(trouble)
        note_end(home, name, SourceDown(counts["stopped"]) if counts["stopped"] else None)
    return Run(plan.searches, counts["failed"], counts["stopped"], plan.outside, enriched)


def look_up(
    settings: Settings,
    area: Area,
    references: Sequence[Manuscript],
    search_again: bool = False,
    show_bar: bool = False,
    cores: int = 1,
) -> Run:
    """Stores the references in a look-up's area, and searches for them as for manuscripts."""
    store_references(settings, area, references)
    scope = Scope(search_again=search_again, keys={one.key for one in references})
    return run_tracking(settings, scope, show_bar, cores, area)
