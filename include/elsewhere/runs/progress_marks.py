"""How far each partition has come, as the names of empty files, so that one listing tells it for a whole run."""

import time
from datetime import datetime

from elsewhere.runs.partitions import run_of
from elsewhere.store.home import Home, moment, stamp

_INTERVAL = 2.0  # seconds
_BETWEEN = "~"


class ProgressMarks:
    def __init__(self, home: Home, partition: str) -> None:
        self._home, self._start = home, f"work/{run_of(partition)}_done{_BETWEEN}{partition.partition('_')[2]}"
        self._path, self._due = "", time.monotonic() + _INTERVAL

    def now_and_then(self, done: int) -> None:
        if time.monotonic() >= self._due:
            self.note(done)

    def note(self, done: int) -> None:
        earlier, self._path = self._path, _BETWEEN.join([self._start, str(done), stamp()])
        self._home.write(self._path, b"")
        if earlier:
            self._home.remove(earlier)
        self._due = time.monotonic() + _INTERVAL


def progress_of(home: Home, run: str) -> tuple[int, datetime | None]:
    """How many of its searches and refreshes have been tried, and when it last said so."""
    marks = [name.split(_BETWEEN) for name in home.sizes("work") if name.startswith(f"{run}_done{_BETWEEN}")]
    done: dict[str, int] = {}
    for _, partition, count, _ in marks:
        done[partition] = max(done.get(partition, 0), int(count))
    return sum(done.values()), max((moment(mark[-1]) for mark in marks), default=None)
