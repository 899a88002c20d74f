"""Walk the planned windows into the snapshot. Pages are stored as they come, so a sync that is killed resumes."""

import uuid
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from itertools import chain
from pathlib import Path
from typing import Any

from elsewhere.errors import ElsewhereError
from elsewhere.services.crossref import Crossref
from elsewhere.services.crossref_record import FETCHED_ON
from elsewhere.settings import Settings
from elsewhere.snapshot.build.indexing import add_records
from elsewhere.snapshot.build.merging import merge_shards
from elsewhere.snapshot.sync.coverage import SYNCED, Coverage, changing_coverage, read_coverage, sync_lock
from elsewhere.snapshot.sync.cursor_walk import Walk
from elsewhere.snapshot.sync.plan import sync_day
from elsewhere.text.plain import counted
from elsewhere.text.spans import joined

SHARD_PAGES = 25  # the most that a kill loses of a window


def add_fetched(folder: Path, pages: Iterable[list[dict[str, Any]]], today: date) -> int:
    """Records go straight from the API into the newest shard. Pages kept for later could hide newer records."""
    day = today.isoformat()
    records = (record | {FETCHED_ON: day} for page in pages for record in page)
    first = next(records, None)
    return add_records(folder, f"{SYNCED}{uuid.uuid4().hex}", chain([first], records)) if first else 0


def _note_progress(folder: Path, name: str, walk: Walk) -> None:
    with changing_coverage(folder) as coverage:
        if walk.is_complete:
            coverage.registered = joined(coverage.registered + walk.window.covers)
            coverage.windows.pop(name, None)
        elif name in coverage.windows:
            coverage.windows[name] = walk.window


def _reported(pages: Iterator[list[Any]], progress: Callable[[int], object] | None) -> Iterator[list[Any]]:
    for page in pages:
        yield page
        if progress:
            progress(len(page))


def fetch_window(
    settings: Settings, name: str, crossref: Crossref | None = None, progress: Callable[[int], object] | None = None
) -> int:
    """Returns how many records came. Safe to repeat: a second caller waits, and finds the window gone."""
    folder, added = settings.snapshot_folder, 0
    with sync_lock(folder, name) as lock:
        if window := (read_coverage(folder) or Coverage()).windows.get(name):
            walk = Walk(crossref or Crossref(settings), window)
            while not walk.is_complete:
                added += add_fetched(folder, _reported(walk.pages(SHARD_PAGES), progress), sync_day(settings))
                _note_progress(folder, name, walk)
                if walk.failure:
                    raise walk.failure
        Path(lock.lock_file).unlink(missing_ok=True)
    return added


def finish_sync(settings: Settings) -> Coverage:
    """Merges the small shards, and raises if a window is left."""
    folder = settings.snapshot_folder
    merge_shards(folder)
    coverage = read_coverage(folder) or Coverage()
    if coverage.windows:
        raise ElsewhereError(
            f"The sync has {counted(len(coverage.windows), 'window')} left. What was fetched is kept: "
            "sync again to go on."
        )
    return coverage
