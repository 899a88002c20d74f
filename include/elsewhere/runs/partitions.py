"""A run's searches, shared out as files under `work/`, so that tasks pass only names and counts."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import NamedTuple, TypedDict

import pyarrow as pa

from elsewhere.errors import ElsewhereError, SourceDown
from elsewhere.runs.progress import Progress, search_bar
from elsewhere.services.source import Source
from elsewhere.settings import Settings
from elsewhere.snapshot.opening import open_source
from elsewhere.store.home import Home, moment
from elsewhere.store.table import Table

MAX_PARTITIONS = 500  # of each kind; Airflow maps over at most 1,024 items
_ABANDONED = timedelta(days=60)


class Due(NamedTuple):
    searches: int = 0
    refreshes: int = 0


@dataclass(frozen=True)
class Plan:
    run: str
    partitions: list[str]
    searches: int
    refreshes: int
    outside: Due = Due()  # what is due beyond the run's scope


class Searched(TypedDict):
    """Plain counts, as they travel between tasks."""

    done: int
    failed: int
    stopped: str


SearchStep = Callable[[Settings, str, Progress, Source], Searched]


def write_partitions(home: Home, table: Table, prefix: str, rows: pa.Table, size: int) -> list[str]:
    count = min(math.ceil(len(rows) / size), MAX_PARTITIONS)
    names = [f"{prefix}.{number:03}.parquet" for number in range(count)]
    for number, name in enumerate(names):
        table.write(home, f"work/{name}", rows[len(rows) * number // count : len(rows) * (number + 1) // count])
    return names


def run_of(partition: str) -> str:
    return partition.partition("_")[0]


@contextmanager
def stop_together(home: Home, partition: str) -> Iterator[Searched]:
    """When one partition finds the source down, the run's others learn it from a note and ask nothing."""
    note = f"work/{run_of(partition)}_stopped.json"
    counts = Searched(done=0, failed=0, stopped=home.note(note).get("why", ""))
    try:
        yield counts
    except SourceDown as error:
        counts["stopped"] = str(error)
        home.write_note(note, {"why": str(error)})


def sum_counts(*parts: Searched) -> Searched:
    stopped = next((part["stopped"] for part in parts if part["stopped"]), "")
    return Searched(done=sum(p["done"] for p in parts), failed=sum(p["failed"] for p in parts), stopped=stopped)


def search_all(settings: Settings, step: SearchStep, plan: Plan, show_bar: bool, background: bool = False) -> Searched:
    """The partitions one after another, where a DAG would map them."""
    if not plan.partitions:
        return sum_counts()
    source = open_source(settings, background)
    with search_bar(plan.searches + plan.refreshes, show_bar) as bar:
        return sum_counts(*[step(settings, partition, bar.update, source) for partition in plan.partitions])


def failure_of(partitions: list[str], searched: Iterable[Searched | None] | None) -> ElsewhereError | None:
    """Why a DAG's mapped tasks did not get through their partitions, if they did not."""
    answered = [counts for counts in (searched or () if partitions else ()) if counts]
    if stopped := sum_counts(*answered)["stopped"]:
        return SourceDown(stopped)
    died = len(partitions) - len(answered)
    return ElsewhereError(f"{died} partitions failed. The next run takes them up.") if died else None


def clear_work(home: Home, run: str) -> None:
    """Remove a finished run's partitions, and those of runs that died long ago."""
    for name in home.sizes("work"):
        if run_of(name) == run or (name[:8].isdigit() and datetime.now(UTC) - moment(name) > _ABANDONED):
            home.remove(f"work/{name}")
