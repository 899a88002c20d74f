"""Shares a run's searches out as files, called partitions, so that tasks pass each other only names and counts."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple, TypedDict

import pyarrow as pa

from elsewhere.errors import ElsewhereError, SourceDown
from elsewhere.runs.progress import Progress, search_bar
from elsewhere.runs.work_files import Kind, WorkFile
from elsewhere.services.source import Source
from elsewhere.settings import Settings
from elsewhere.snapshot.opening import open_source
from elsewhere.store.home import Home
from elsewhere.store.table import Table

MAX_PARTITIONS = 500  # of each kind; Airflow maps over at most 1,024 items


class Due(NamedTuple):
    searches: int = 0
    refreshes: int = 0


@dataclass(frozen=True)
class Plan:
    run: str  # the stamp that the run's files are named by
    partitions: list[str]
    searches: int
    refreshes: int
    outside: Due = Due()  # what is due beyond the run's scope


class Searched(TypedDict):
    """How a partition went, as plain counts that can travel between tasks."""

    done: int
    failed: int
    stopped: str  # why the source could not be asked any more


SearchStep = Callable[[Settings, str, Progress, Source], Searched]


def write_partitions(home: Home, run: str, kind: Kind, table: Table, rows: pa.Table, size: int) -> list[str]:
    """Cuts the rows into equal partitions of about this size, and returns their names."""
    count = min(math.ceil(len(rows) / size), MAX_PARTITIONS)
    names = []
    for number in range(count):
        partition = WorkFile(run, kind, (f"{number:03}",))
        start = len(rows) * number // count
        end = len(rows) * (number + 1) // count
        table.write(home, partition.path, rows[start:end])
        names.append(partition.name)
    return names


def read_partition(home: Home, partition: WorkFile, table: Table, columns: Sequence[str] | None = None) -> pa.Table:
    try:
        return table.read(home, partition.path, columns)
    except FileNotFoundError:
        raise ElsewhereError(
            "This run's list of searches is gone from work/, so they were not made. Start a new run."
        ) from None


@contextmanager
def stop_together(home: Home, run: str) -> Iterator[Searched]:
    """Gives a partition its counts to fill. When one finds the source down, the run's others learn that from a note."""
    note = WorkFile(run, Kind.STOPPED).path
    counts = Searched(done=0, failed=0, stopped=home.note(note).get("why", ""))
    try:
        yield counts
    except SourceDown as error:
        counts["stopped"] = str(error)
        home.write_note(note, {"why": str(error)})


def sum_counts(*parts: Searched) -> Searched:
    return Searched(
        done=sum(part["done"] for part in parts),
        failed=sum(part["failed"] for part in parts),
        stopped=next((part["stopped"] for part in parts if part["stopped"]), ""),
    )


def search_all(settings: Settings, step: SearchStep, plan: Plan, show_bar: bool, background: bool = False) -> Searched:
    """Searches the partitions one after another, where a DAG would give each a task."""
    if not plan.partitions:
        return sum_counts()
    source = open_source(settings, background)
    with search_bar(plan.searches + plan.refreshes, show_bar) as bar:
        return sum_counts(*[step(settings, partition, bar.update, source) for partition in plan.partitions])


def failure_of(partitions: list[str], searched: Iterable[Searched | None] | None) -> ElsewhereError | None:
    """Returns why a DAG's tasks did not get through their partitions, if they did not. A dead task gave no counts."""
    if not partitions:
        return None
    answered = [counts for counts in searched or () if counts]
    if stopped := sum_counts(*answered)["stopped"]:
        return SourceDown(stopped)
    died = len(partitions) - len(answered)
    return ElsewhereError(f"{died} partitions failed. The next run takes them up.") if died else None
