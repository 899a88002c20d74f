"""One request budget for every thread, process and machine that asks a service under the same name.

An Airflow pool caps tasks, not requests, and does not see the command line. So each request books its turn in a
small shared state: a locked file on one machine, or a Redis key for several.
"""

import os
import socket
import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from elsewhere.services.budget_state import SharedState

_MARGIN = 1.04  # requests do not arrive as evenly as they leave
_POLL = 0.01
_GIVE_WAY = 3.0  # background work waits this long after the last wish of anyone else
_FORGET = 5.0  # limits announced before a pause may have changed since


def _is_dead(holder: str) -> bool:
    host, pid, _ = holder.rsplit(":", 2)
    if host != socket.gethostname() or os.name != "posix":
        return False
    try:
        os.kill(int(pid), 0)
    except OSError as error:
        return isinstance(error, ProcessLookupError)
    return False


class Budget:
    """`rates` (requests a second, by kind) and `slots` (in flight) hold until the service announces its own."""

    def __init__(
        self, shared: SharedState, rates: dict[str, float], slots: int, lease: float, background: bool
    ) -> None:
        self._state, self._lease, self._background = shared, lease, background
        self._assumed = {**rates, "slots": slots}
        self._turnstile = threading.Lock()  # one thread of a process polls; the others queue

    @contextmanager
    def request(self, kind: str, stop: threading.Event, cost: float = 1) -> Iterator[dict[str, float]]:
        """Wait for a turn, or for `stop`. Put announced limits, or a `pause` for everyone, in what it yields.

        A `cost` above 1 leaves a longer gap before the next request.
        """
        holder = f"{socket.gethostname()}:{os.getpid()}:{uuid.uuid4().hex[:8]}"
        with self._turnstile:
            while not stop.is_set():
                wait = self._state.update(lambda state, now: self._book(state, now, kind, holder, cost))
                if not wait:
                    break
                stop.wait(min(wait, 1.0))
        announced: dict[str, float] = {}
        try:
            yield announced
        finally:
            self._state.update(lambda state, now: self._release(state, now, holder, announced))

    def _book(self, state: dict[str, Any], now: float, kind: str, holder: str, cost: float) -> float:
        """Take a turn and return 0, or return how long to wait."""
        if now < state.get("seen", 0) - 60:  # the clock was set back
            state.clear()
        flying, turns = state.setdefault("flying", {}), state.setdefault("turns", {})
        if now - state.get("seen", 0) > _FORGET:
            state["limits"] = {}
        state["seen"] = now
        limits = self._assumed | state["limits"]
        if not self._background:
            state["wanted"] = now
        give_way = state.get("wanted", 0) + _GIVE_WAY if self._background else 0
        wait = max(turns.get(kind, 0), state.get("paused", 0), give_way) - now
        if wait > 0:
            return wait
        if len(flying) >= limits["slots"]:
            for other in [other for other, expires in flying.items() if expires < now or _is_dead(other)]:
                del flying[other]
            if len(flying) >= limits["slots"]:
                return _POLL
        flying[holder] = now + self._lease
        # At high rates a sleep overshoots by much of the gap, so a few milliseconds may be made up.
        turns[kind] = max(turns.get(kind, 0), now - 0.005) + cost * _MARGIN / limits[kind]
        return 0

    @staticmethod
    def _release(state: dict[str, Any], now: float, holder: str, announced: dict[str, float]) -> float:
        state.get("flying", {}).pop(holder, None)
        state["seen"] = now
        for name, value in announced.items():
            if name == "pause":
                state["paused"] = max(state.get("paused", 0), now + value)
            else:
                state.setdefault("limits", {})[name] = value
        return 0
