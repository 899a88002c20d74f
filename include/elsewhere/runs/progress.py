"""Tells a person how much of a run is done: by a bar at the terminal, and by files that the pages read."""

import sys
import time
from collections.abc import Callable
from datetime import datetime

from tqdm import tqdm

from elsewhere.runs.work_files import Kind, WorkFile, work_files
from elsewhere.store.home import Home, moment, stamp

Progress = Callable[[int], object]  # called with how many more items are done
_SECONDS_BETWEEN_NOTES = 2.0


def no_progress(done: int) -> None:
    """Shows nothing, for a run that nobody is watching."""


def progress_bar(doing: str, total: int, shown: bool) -> tqdm:
    pace = 0.2 if sys.stderr.isatty() else 30  # a log file needs few lines
    return tqdm(total=total, desc=doing, unit="", disable=not (shown and total), mininterval=pace, smoothing=0)


def search_bar(total: int, shown: bool) -> tqdm:
    return progress_bar("Searching", total, shown)


class ProgressNotes:
    """Notes how far a partition has come in the name of an empty file, so that one listing tells it for a whole run."""

    def __init__(self, home: Home, partition: WorkFile) -> None:
        self._home = home
        self._run = partition.run
        self._partition = "-".join([partition.kind.name.lower(), *partition.details])
        self._last_note: WorkFile | None = None
        self._next_due = time.monotonic() + _SECONDS_BETWEEN_NOTES

    def note_now_and_then(self, done: int) -> None:
        if time.monotonic() >= self._next_due:
            self.note(done)

    def note(self, done: int) -> None:
        note = WorkFile(self._run, Kind.PROGRESS, (self._partition, str(done), stamp()))
        self._home.write(note.path, b"")
        if self._last_note:
            self._home.remove(self._last_note.path)
        self._last_note = note
        self._next_due = time.monotonic() + _SECONDS_BETWEEN_NOTES


def progress_of(home: Home, run: str) -> tuple[int, datetime | None]:
    """Returns how many of a run's searches and refreshes have been tried, and when it last said so."""
    notes = [note.details for note in work_files(home, Kind.PROGRESS) if note.run == run]
    done: dict[str, int] = {}
    for partition, count, _ in notes:
        done[partition] = max(done.get(partition, 0), int(count))
    last_noted = max((moment(noted) for _, _, noted in notes), default=None)
    return sum(done.values()), last_noted
