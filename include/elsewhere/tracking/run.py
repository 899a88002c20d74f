"""The whole job in one process: the steps that `track_rejections` runs as tasks."""

from collections.abc import Collection
from dataclasses import dataclass, field
from functools import partial

import pyarrow as pa

from elsewhere.errors import SourceDown
from elsewhere.runs.cores import on_cores
from elsewhere.runs.log import note_end, note_plan, noting_failure
from elsewhere.runs.partitions import Due, Plan, Searched, search_all, sum_counts
from elsewhere.runs.progress import search_bar
from elsewhere.settings import Settings
from elsewhere.store import derived
from elsewhere.store.home import Home, stamp
from elsewhere.store.schemas.tracking import OUTCOMES
from elsewhere.tracking.enrichment import Enriched, fetch_abstracts
from elsewhere.tracking.plan import Scope, plan_searches
from elsewhere.tracking.publish import add_open_figures, finish_run
from elsewhere.tracking.search import search_partition

_PARTITION = 50_000  # one process gains nothing from small ones


@dataclass(frozen=True)
class Run:
    searches: int
    failed: int
    stopped: str
    outside: Due = Due()
    enriched: Enriched = field(default_factory=Enriched)


def _search_on_cores(settings: Settings, plan: Plan, show_bar: bool, cores: int) -> Searched:
    parts = []
    with search_bar(plan.searches + plan.refreshes, show_bar) as bar:
        for counts in on_cores(partial(search_partition, settings), plan.partitions, cores):
            parts.append(counts)
            bar.update(counts["done"])
    return sum_counts(*parts)


def run_tracking(settings: Settings, scope: Scope, show_bar: bool = False, cores: int = 1) -> Run:
    home, name = Home.of(settings), stamp()
    is_shared = settings.source == "snapshot" and home.is_local and cores > 1
    # A second run waits, and then finds done whatever the first has done.
    with home.lock("search"):
        plan = (
            plan_searches(settings, scope, workers=cores) if is_shared else plan_searches(settings, scope, _PARTITION)
        )
        note_plan(home, name, plan, by_command=True)
        with noting_failure(home, name):
            if is_shared:
                counts = _search_on_cores(settings, plan, show_bar, cores)
            else:
                counts = search_all(settings, search_partition, plan, show_bar)
            enriched = fetch_abstracts(settings, plan.run, scope.keys, cores)
            finish_run(settings, plan.run, cores)
            enriched.troubles += filter(None, [add_open_figures(settings, scope.keys).trouble])
        note_end(home, name, SourceDown(counts["stopped"]) if counts["stopped"] else None)
    return Run(plan.searches, counts["failed"], counts["stopped"], plan.outside, enriched)


def read_outcomes(settings: Settings, keys: Collection[str] | None = None) -> pa.Table:
    return derived.read(Home.of(settings), OUTCOMES, where=None if keys is None else ("manuscript_key", keys))
