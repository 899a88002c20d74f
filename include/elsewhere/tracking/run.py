"""The whole job in one process: the steps that `track_rejections` runs as tasks."""

import sys
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from functools import partial

import pyarrow as pa
from tqdm import tqdm

from elsewhere.settings import Settings
from elsewhere.sources.source import Source, open_source
from elsewhere.store import published
from elsewhere.store.home import Home
from elsewhere.store.schemas import OUTCOMES
from elsewhere.tracking.cores import on_cores
from elsewhere.tracking.plan import Plan, Scope, plan_searches
from elsewhere.tracking.publish import finish_run
from elsewhere.tracking.search import Progress, Searched, search_partition

_PARTITION = 50_000  # one process gains nothing from small ones
_SHARED_PARTITION = 700

SearchStep = Callable[[Settings, str, Progress, Source], Searched]


@dataclass(frozen=True)
class Run:
    searches: int
    failed: int
    stopped: str


def search_bar(total: int, shown: bool) -> tqdm:
    pace = 0.2 if sys.stderr.isatty() else 30  # a log file needs few lines
    return tqdm(total=total, desc="Searching", unit="", disable=not (shown and total), mininterval=pace, smoothing=0)


def search_all(
    settings: Settings, step: SearchStep, plan: Plan, progress_bar: bool, background: bool = False
) -> Searched:
    """The partitions one after another, where a DAG would map them."""
    if not plan.partitions:
        return added()
    source = open_source(settings, background)
    with search_bar(plan.searches + plan.refreshes, progress_bar) as bar:
        return added(*[step(settings, partition, bar.update, source) for partition in plan.partitions])


def _search_on_cores(settings: Settings, plan: Plan, progress_bar: bool, cores: int) -> Searched:
    parts = []
    with search_bar(plan.searches + plan.refreshes, progress_bar) as bar:
        for counts in on_cores(partial(search_partition, settings), plan.partitions, cores):
            parts.append(counts)
            bar.update(counts["done"])
    return added(*parts)


def added(*parts: Searched) -> Searched:
    stopped = next((part["stopped"] for part in parts if part["stopped"]), "")
    return Searched(done=sum(p["done"] for p in parts), failed=sum(p["failed"] for p in parts), stopped=stopped)


def unfinished(partitions: list[str], searched: Iterable[Searched | None] | None) -> str:
    """Why a DAG's mapped tasks did not get through their partitions; empty if they did."""
    answered = [counts for counts in (searched or () if partitions else ()) if counts]
    died = len(partitions) - len(answered)
    return added(*answered)["stopped"] or (f"{died} partitions failed. The next run takes them up." if died else "")


def run_tracking(settings: Settings, scope: Scope, progress_bar: bool = False, cores: int = 1) -> Run:
    home = Home.of(settings)
    # A second run waits, and then finds done whatever the first has done.
    with home.lock("search"):
        if settings.source == "snapshot" and home.is_local and cores > 1:
            plan = plan_searches(settings, scope, _SHARED_PARTITION)
            counts = _search_on_cores(settings, plan, progress_bar, cores)
        else:
            plan = plan_searches(settings, scope, _PARTITION)
            counts = search_all(settings, search_partition, plan, progress_bar)
        finish_run(settings, plan.run, cores)
    return Run(plan.searches, counts["failed"], counts["stopped"])


def read_outcomes(settings: Settings, keys: Collection[str] | None = None) -> pa.Table:
    return published.read(Home.of(settings), OUTCOMES, where=None if keys is None else ("manuscript_key", keys))
