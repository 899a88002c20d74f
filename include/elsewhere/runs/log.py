"""Keeps the log of runs: which is going, how far it has come, and how the last one ended."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from elsewhere.errors import ElsewhereError, InputError, SourceDown
from elsewhere.runs.partitions import Plan
from elsewhere.runs.progress import progress_of
from elsewhere.store import facts
from elsewhere.store.home import Home, moment, stamp
from elsewhere.store.schemas.desk import RUN_LOG
from elsewhere.store.table import Row

_SILENCE = timedelta(minutes=30)  # after which a command that was running is taken for killed


@dataclass(frozen=True)
class Advance:
    """How far a run has come with its searches."""

    done: int
    due: int
    left: timedelta | None  # None until there is a pace to go by
    last_sign: datetime


def find_run(home: Home, name: str) -> Row | None:
    return next(iter(facts.read(home, RUN_LOG, where=("name", [name])).to_pylist()), None)


def _note(home: Home, name: str, **said: object) -> None:
    facts.append(home, RUN_LOG, [{**(find_run(home, name) or {}), **said, "name": name, "stamp": stamp()}])
    facts.compact(home, RUN_LOG)


def note_plan(home: Home, name: str, plan: Plan, by_command: bool = False) -> None:
    due = plan.searches + plan.refreshes
    _note(home, name, by_command=by_command, plan=plan.run, due=due, state="running", cause=None, why=None)


def _cause_of(failure: BaseException) -> str:
    if isinstance(failure, SourceDown):
        return "source"
    return "settings" if isinstance(failure, InputError) else "other"


def note_end(home: Home, name: str, failure: BaseException | None = None) -> None:
    """Notes how a run ended. Only our own errors' messages are kept, since others could hold a title or a name."""
    if not failure:
        _note(home, name, state="finished", cause=None, why=None)
        return
    why = str(failure) if isinstance(failure, ElsewhereError) else None
    with suppress(OSError):  # the home may be what has failed
        _note(home, name, state="failed", cause=_cause_of(failure), why=why)


@contextmanager
def noting_failure(home: Home, name: str) -> Iterator[None]:
    try:
        yield
    except (Exception, KeyboardInterrupt) as failure:
        note_end(home, name, failure)
        raise


def advance_of(home: Home, run: Row) -> Advance:
    begun = moment(run["plan"])
    done, last_sign = progress_of(home, run["plan"])
    done = min(done, run["due"])
    left = (datetime.now(UTC) - begun) * (run["due"] - done) / done if done else None
    return Advance(done, run["due"], left, last_sign or begun)


def last_command_run(home: Home) -> Row | None:
    """Returns the latest run outside Airflow. One that was killed could not say so, and only its silence tells."""
    runs = facts.read(home, RUN_LOG)
    runs = runs.filter(runs["by_command"]).sort_by("stamp")
    if not len(runs):
        return None
    [run] = runs[-1:].to_pylist()
    if run["state"] == "running" and datetime.now(UTC) - advance_of(home, run).last_sign > _SILENCE:
        return {**run, "state": "failed", "cause": "other"}
    return dict(run)
