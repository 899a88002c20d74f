"""Declares a home's locks in the one order in which they may be taken, and waits for them.

Two jobs can wait for each other for ever only if they take two locks in opposite orders. So a thread that holds a lock
may take only those below it in `Lock`, and anything else fails at once, whether or not another job is there.
"""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import timedelta
from enum import Enum
from pathlib import Path
from typing import NamedTuple, Protocol

from filelock import FileLock, Timeout

from elsewhere.errors import ElsewhereError
from elsewhere.text.plain import counted

log = logging.getLogger(__name__)

_MINUTES = timedelta(minutes=15)
_AN_HOUR = timedelta(hours=1)
_A_DAY = timedelta(hours=24)
_SILENT_WAIT = timedelta(seconds=2)  # nobody needs to hear of a shorter wait


class Lock(Enum):
    """Each lock has what its holder is doing, and how long another job waits for that to end."""

    MIGRATION = "upgrading this home", _AN_HOUR
    HARVEST = "harvesting arXiv", _A_DAY
    SEARCHING = "searching for manuscripts", _A_DAY
    LINKING = "linking articles or erasing manuscripts", _AN_HOUR
    INBOX = "reading the inbox", _AN_HOUR
    TRAINING_PAIRS = "publishing the training pairs", _AN_HOUR
    TABLES = "publishing the tables", _AN_HOUR
    LEDGER = "publishing the ledger", _MINUTES
    ERASURE = "erasing manuscripts or storing what is known of them", _AN_HOUR
    REGISTER = "importing or withdrawing an export", _AN_HOUR
    METRICS = "storing or reading journal figures", _MINUTES
    APC_RECORDS = "changing the ledger's records", _MINUTES
    MODELS = "choosing the model", _MINUTES
    ACCOUNTS = "changing an account", _MINUTES
    MAIL = "noting an e-mail", _MINUTES
    FACT_FILES = "merging files of facts", _MINUTES
    DOCTOR = "checking this home", _MINUTES

    def __init__(self, doing: str, patience: timedelta) -> None:
        self.doing = doing
        self.patience = patience

    @property
    def rank(self) -> int:
        return list(Lock).index(self)


class LockOrderError(RuntimeError):
    """A lock was taken out of order. This is a fault in Elsewhere's code, and nothing that a user can mend."""


class HomeIsBusy(ElsewhereError):
    """Another job held a lock for longer than this one could wait."""

    def __init__(self, lock: Lock, waited: timedelta) -> None:
        self.lock = lock
        minutes = counted(max(round(waited.total_seconds() / 60), 1), "minute")
        super().__init__(
            f"Gave up after {minutes} of waiting for another job that is {lock.doing}. What was stored so far is kept. "
            "Let that job end, or stop it if it hangs, and then try again."
        )


class Claim(Protocol):
    """One holder's way to a lock: a file lock on a disk, or a lease in an object store."""

    def acquire(self, seconds: float) -> bool:
        """Waits at most this long for the lock, and returns whether it is now held."""

    def confirm(self) -> None:
        """Raises an error if the lock has been lost."""

    def release(self) -> None: ...


class FileClaim:
    """A lock on a disk. The system frees it when its holder dies, so a living holder cannot lose it."""

    def __init__(self, path: Path) -> None:
        self._lock = FileLock(path)

    def acquire(self, seconds: float) -> bool:
        try:
            self._lock.acquire(timeout=seconds)
        except Timeout:
            return False
        return True

    def confirm(self) -> None:
        """Does nothing, since the lock is held until it is released."""

    def release(self) -> None:
        self._lock.release()


class _Held(NamedTuple):
    lock: Lock
    path: str
    claim: Claim


class _HeldByThread(threading.local):
    def __init__(self) -> None:
        self.locks: list[_Held] = []


_held = _HeldByThread()
_longest_wait: ContextVar[timedelta] = ContextVar("longest_wait", default=timedelta.max)


@contextmanager
def waiting_at_most(longest: timedelta) -> Iterator[None]:
    """Shortens the wait for every lock, for a caller such as a page, whose reader would not wait for an hour."""
    before = _longest_wait.set(longest)
    try:
        yield
    finally:
        _longest_wait.reset(before)


def _wait_for(lock: Lock, claim: Claim) -> None:
    patience = min(lock.patience, _longest_wait.get())
    deadline = time.monotonic() + patience.total_seconds()
    if claim.acquire(min(_SILENT_WAIT, patience).total_seconds()):
        return
    log.warning("Waiting for another job that is %s.", lock.doing)
    if not claim.acquire(max(deadline - time.monotonic(), 0)):
        raise HomeIsBusy(lock, patience)


@contextmanager
def holding(lock: Lock, path: str, claim: Claim) -> Iterator[None]:
    """Holds the lock that lives at `path`. A thread that holds it already just goes on."""
    if any(held.path == path for held in _held.locks):
        yield
        return
    if _held.locks and _held.locks[-1].lock.rank >= lock.rank:
        raise LockOrderError(f"The lock {lock.name} may not be taken while {_held.locks[-1].lock.name} is held.")
    _wait_for(lock, claim)
    _held.locks.append(_Held(lock, path, claim))
    try:
        yield
    finally:
        _held.locks.pop()
        claim.release()


def confirm_held_locks() -> None:
    """Raises an error if this thread has lost a lock, so that it does not write over its successor's work."""
    for held in _held.locks:
        held.claim.confirm()
