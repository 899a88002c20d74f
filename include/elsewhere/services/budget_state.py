"""Stores the state of a request budget, in a file or in Redis, so that one party at a time can change it."""

import getpass
import json
import os
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, Protocol

from filelock import FileLock

from elsewhere.errors import InputError, SourceDown

State = dict[str, Any]
Change = Callable[[State, float], float]  # is given the state, which it may alter, and the time


class SharedState(Protocol):
    def update(self, change: Change) -> float:
        """Applies `change(state, now)` atomically, and returns what it returns."""


class FileState:
    """Keeps the state in a locked file, for the processes of one machine.

    The file lies outside any home, since runs on different homes still share one e-mail address.
    """

    def __init__(self, name: str) -> None:
        user = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
        folder = Path(tempfile.gettempdir(), f"elsewhere-budgets-{user}")
        folder.mkdir(mode=0o700, exist_ok=True)
        self._path = folder / name
        self._thread_lock = threading.Lock()
        self._process_lock = FileLock(folder / f"{name}.lock")

    def update(self, change: Change) -> float:
        with self._thread_lock, self._process_lock.acquire(poll_interval=0.001):
            self._path.touch()
            with self._path.open("r+") as file:
                try:
                    state = json.loads(file.readline())
                except ValueError:  # new, or its writer was killed
                    state = {}
                result = change(state, time.time())
                file.seek(0)
                file.write(json.dumps(state) + "\n")  # only this line is read, so the file need not be cut
            return result


class RedisState:
    """Keeps the state in Redis, for several machines. It uses Redis's time, so their clocks need not agree."""

    def __init__(self, name: str, url: str) -> None:
        try:
            import redis
        except ImportError:
            raise InputError("ELSEWHERE_REDIS_URL needs the redis package: pip install redis") from None
        self._redis = redis.Redis.from_url(url, socket_timeout=10, socket_connect_timeout=10)
        self._key = f"elsewhere:budget:{name}"
        self._redis_error = redis.RedisError

    def update(self, change: Change) -> float:
        def attempt(pipe: Any) -> Any:
            state = json.loads(pipe.get(self._key) or "{}")
            seconds, microseconds = pipe.time()
            result = change(state, seconds + microseconds / 1e6)
            pipe.multi()
            pipe.set(self._key, json.dumps(state), ex=3600)
            return result

        try:
            result: Any = self._redis.transaction(attempt, self._key, value_from_callable=True)
        except self._redis_error:
            raise SourceDown("Redis, which holds the request budget, fails. Check ELSEWHERE_REDIS_URL.") from None
        return float(result)


def open_state(name: str, redis_url: str) -> SharedState:
    """Returns the state of the budget with this name: in Redis if there is a URL, and otherwise in a file."""
    return RedisState(name, redis_url) if redis_url else FileState(name)
