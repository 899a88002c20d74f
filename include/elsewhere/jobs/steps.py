"""Says what a derived step is, and runs those steps whose inputs have changed. `refresh.py` lists them.

After a step has run, a note in `state/refreshed/` keeps a digest of each input as it was before the step began, and the
edition of each table that it wrote. The step is stale while any of those differs, or the code does. So a fact that
arrives during a step, a kill between two steps and a deleted table are all put right by the next refresh.
"""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import groupby
from typing import Any

import pandas as pd

from elsewhere.errors import InputError
from elsewhere.records import digest
from elsewhere.settings import Settings
from elsewhere.store import derived, facts
from elsewhere.store.areas import MAIN, Area
from elsewhere.store.code_version import CODE_VERSION
from elsewhere.store.home import Home
from elsewhere.store.home_settings import Extra, stored_settings
from elsewhere.store.inbox import users_files
from elsewhere.store.locks import Lock
from elsewhere.store.models import Models
from elsewhere.store.table import Table
from elsewhere.tracking.changes import Cause

log = logging.getLogger(__name__)


class Effort(IntEnum):
    """How long a step may take in a large home. A refresh can stop short of the longer ones, which then stay stale."""

    LIGHT = 1  # a page's request can wait for it
    ORDINARY = 2
    HEAVY = 3  # a DAG may leave it to the next DAG


@dataclass(frozen=True)
class Job:
    """What every step of one refresh is told."""

    settings: Settings
    cause: Cause = "run"
    cores: int = 1

    @property
    def home(self) -> Home:
        return Home.of(self.settings)


Input = Callable[[Job], object]  # gives something whose text changes whenever the input does


def facts_in(*tables: Table, area: Area = MAIN) -> Input:
    return lambda job: [part for table in tables for part in facts.parts(Home.of(job.settings, area), table)]


def has_any(*tables: Table, area: Area = MAIN) -> Input:
    return lambda job: any(facts.parts(Home.of(job.settings, area), table) for table in tables)


def editions_of(*tables: Table, area: Area = MAIN) -> Input:
    return lambda job: [derived.edition_of(Home.of(job.settings, area), table) for table in tables]


def values_in(table: Table, columns: Sequence[str]) -> Input:
    """Stands for what some columns hold, in any order of rows, so that a heavy step can ignore a mere new edition."""

    def checksum(job: Job) -> int:
        rows = derived.read(job.home, table, columns).to_pandas()
        return int(pd.util.hash_pandas_object(rows, index=False).to_numpy().sum())

    return checksum


def home_settings(*names: str) -> Input:
    return lambda job: list(map(stored_settings(job.home).get, names))


def files_in(folder: str) -> Input:
    def listing(job: Job) -> list[object]:
        home = job.home
        return [(name, size, home.modified(f"{folder}/{name}")) for name, size in users_files(home, folder).items()]

    return listing


def model_in_use(job: Job) -> str:
    return Models(job.settings).version_in_use()


def asked_for(extra: Extra) -> Input:
    return lambda job: stored_settings(job.home).get(extra)


@dataclass(frozen=True, kw_only=True)
class Step:
    name: str
    make: Callable[[Job], None]
    inputs: Sequence[Input]  # besides the code
    tables: Sequence[Table] = ()  # those that it writes
    files: Sequence[str] = ()  # whatever else it writes
    # A home has the step once this gives anything true, or if it has the step's tables or files already.
    is_wanted: Input
    area: Area = MAIN
    lock: Lock = Lock.TABLES
    effort: Effort = Effort.ORDINARY
    depends_on_today: bool = False
    reads_users_files: bool = False  # which may be faulty
    holds_manuscripts: bool = True  # so an erasure has it run again

    @property
    def _note(self) -> str:
        return f"state/refreshed/{self.name}.json"

    def _inputs(self, job: Job) -> dict[str, Any]:
        return {"code": CODE_VERSION, "inputs": [digest(read(job)) for read in self.inputs]}

    def _day(self, job: Job) -> str | None:
        return job.settings.today.isoformat() if self.depends_on_today else None

    def _outputs(self, job: Job) -> list[object]:
        home = Home.of(job.settings, self.area)
        return [*(derived.edition_of(home, table) for table in self.tables), *map(home.exists, self.files)]

    def is_stale(self, job: Job, ignore_the_day: bool = False) -> bool:
        """Says whether the home has this step, and running it could change anything."""
        outputs = self._outputs(job)
        if not (any(outputs) or self.is_wanted(job)):
            return False
        note = job.home.note(self._note)
        if not ignore_the_day and note.get("day") != self._day(job):
            return True
        return note.get("outputs") != outputs or note.get("made_from") != self._inputs(job)

    def run(self, job: Job) -> None:
        """Runs the step. Hold its lock."""
        note = {"made_from": self._inputs(job), "day": self._day(job)}
        self.make(job)
        job.home.write_note(self._note, note | {"outputs": self._outputs(job)})

    def forget(self, job: Job) -> None:
        """Makes the step stale, whatever its inputs."""
        job.home.remove(self._note)

    def remove_tables(self, job: Job) -> None:
        for table in self.tables:
            Home.of(job.settings, self.area).remove(derived.path_of(table))


def run_stale(steps: Sequence[Step], job: Job, insist_on: Sequence[Table] = ()) -> list[Step]:
    """Runs the stale steps in their order, and returns those that a faulty file of the user's kept from running.

    Such a file should not stop a job that has nothing to do with it. It raises its error only if the step writes one of
    the tables in `insist_on`, and gives a warning otherwise.
    """
    refused = []
    # Neighbours with one lock run under one hold of it, so that no other job's step comes between them.
    for lock, neighbours in groupby(steps, lambda step: step.lock):
        group = list(neighbours)
        if not any(step.is_stale(job) for step in group):
            continue
        with job.home.lock(lock):
            for step in group:
                try:
                    if step.is_stale(job):  # asked again, since the job that we waited for may have changed either way
                        step.run(job)
                except InputError as error:
                    if not step.reads_users_files or any(table in insist_on for table in step.tables):
                        raise
                    log.warning("%s Until then, the tables of the %s stay as they are.", error, step.name)
                    refused.append(step)
    return refused
