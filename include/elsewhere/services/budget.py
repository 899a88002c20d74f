"""Shares one request budget among every thread, process and machine that asks a service under the same name.

An Airflow pool caps tasks, not requests, and does not see the command line. So each request books its turn in a
small shared state: a locked file on one machine, or a Redis key for several. Its times are seconds since 1970.

| key | holds |
|---|---|
| `turns` | For each kind of request, when the next one may leave |
| `flying` | For each request in flight, when its slot counts as abandoned |
| `limits` | The limits that the service has announced |
| `paused` | Until when nobody may ask |
| `wanted` | When work that is not background work last wanted a turn |
| `seen` | When the state was last used |
"""

import os
import socket
import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from elsewhere.services.budget_state import SharedState, State

SLOTS = "slots"
# Requests a second for each kind of request, and under SLOTS how many may be in flight at once.
Limits = dict[str, float]

_MARGIN = 1.04  # requests do not arrive as evenly as they leave
_POLL = 0.01  # seconds between looks for a free slot
_CATCH_UP = 0.005  # seconds that may be made up, since at high rates a sleep overshoots by much of the gap
_GIVE_WAY = 3.0  # seconds that background work waits after anyone else has wanted a turn
_FORGET = 5.0  # seconds of silence, after which the announced limits may have changed
_CLOCK_SET_BACK = 60  # seconds by which the state must lie in the future to be discarded


@dataclass
class Turn:
    """Takes what a request learns from its reply back to the budget, for everyone who shares it."""

    announced: Limits = field(default_factory=dict)
    pause: float = 0  # seconds for which nobody may ask


class _Holder(NamedTuple):
    """Names the request that holds a slot. It is stored as `host:pid:request`."""

    host: str
    pid: int
    request: str

    @classmethod
    def parse(cls, text: str) -> "_Holder":
        host, pid, request = text.rsplit(":", 2)
        return cls(host, int(pid), request)

    def __str__(self) -> str:
        return f"{self.host}:{self.pid}:{self.request}"

    def is_dead(self) -> bool:
        """Tells whether its process is known to have ended, which can be seen only on the same machine."""
        if self.host != socket.gethostname() or os.name != "posix":
            return False
        try:
            os.kill(self.pid, 0)
        except OSError as error:
            return isinstance(error, ProcessLookupError)
        return False


def _free_abandoned_slots(flying: dict[str, float], now: float) -> None:
    for holder, expires in list(flying.items()):
        if expires < now or _Holder.parse(holder).is_dead():
            del flying[holder]


class Budget:
    """Gives out turns to ask a service, within the `assumed` limits until the service announces its own.

    A slot that is not given back within `lease` seconds is taken to be abandoned. A `background` budget waits while
    any other wants a turn.
    """

    def __init__(self, shared: SharedState, assumed: Limits, lease: float, background: bool = False) -> None:
        self._shared = shared
        self._assumed = assumed
        self._lease = lease
        self._background = background
        self._turnstile = threading.Lock()  # one thread of a process polls; the others queue

    @contextmanager
    def request(self, kind: str, stop: threading.Event, cost: float = 1) -> Iterator[Turn]:
        """Waits for a turn, or until `stop` is set, and holds a slot until the block ends.

        A `cost` above 1 leaves a longer gap before the next request.
        """
        holder = str(_Holder(socket.gethostname(), os.getpid(), uuid.uuid4().hex[:8]))
        with self._turnstile:
            while not stop.is_set():
                wait = self._shared.update(partial(self._book, kind, holder, cost))
                if not wait:
                    break
                stop.wait(min(wait, 1.0))
        turn = Turn()
        try:
            yield turn
        finally:
            self._shared.update(partial(self._release, holder, turn))

    def _book(self, kind: str, holder: str, cost: float, state: State, now: float) -> float:
        """Takes a turn and returns 0, or returns how many seconds to wait before trying again."""
        if now < state.get("seen", 0) - _CLOCK_SET_BACK:
            state.clear()
        if now - state.get("seen", 0) > _FORGET:
            state["limits"] = {}
        state["seen"] = now
        flying = state.setdefault("flying", {})
        turns = state.setdefault("turns", {})
        limits = self._assumed | state["limits"]

        earliest = max(turns.get(kind, 0), state.get("paused", 0))
        if self._background:
            earliest = max(earliest, state.get("wanted", 0) + _GIVE_WAY)
        else:
            state["wanted"] = now
        if earliest > now:
            return earliest - now

        if len(flying) >= limits[SLOTS]:
            _free_abandoned_slots(flying, now)
        if len(flying) >= limits[SLOTS]:
            return _POLL

        flying[holder] = now + self._lease
        gap = cost * _MARGIN / limits[kind]
        turns[kind] = max(turns.get(kind, 0), now - _CATCH_UP) + gap
        return 0

    @staticmethod
    def _release(holder: str, turn: Turn, state: State, now: float) -> float:
        """Gives the slot back, and shares what its request has learnt."""
        state.get("flying", {}).pop(holder, None)
        state["seen"] = now
        if turn.pause:
            state["paused"] = max(state.get("paused", 0), now + turn.pause)
        state.setdefault("limits", {}).update(turn.announced)
        return 0
