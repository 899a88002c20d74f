"""Fetches the planned windows into the snapshot. Pages are stored as they come, so a sync that is killed resumes."""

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
from elsewhere.snapshot.index.names import SyncedBatchName
from elsewhere.snapshot.sync.coverage import Coverage, changing_coverage, read_coverage, sync_lock
from elsewhere.snapshot.sync.cursor_walk import Walk
from elsewhere.snapshot.sync.plan import sync_day
from elsewhere.snapshot.sync.windows import days_covered_by
from elsewhere.text.plain import counted
from elsewhere.text.spans import joined

SHARD_PAGES = 25  # the most that a kill loses of a window

Pages = Iterable[list[dict[str, Any]]]
Progress = Callable[[int], object]  # is told how many records each page had


def add_fetched(folder: Path, pages: Pages, today: date) -> int:
    """Adds pages of records as the newest shard, if there are any, and returns how many records they had.

    Pages must come straight from the API. Ones that were kept for later could hide newer records.
    """
    fetched_on = {FETCHED_ON: today.isoformat()}
    records = (record | fetched_on for page in pages for record in page)
    first = next(records, None)
    if first is None:
        return 0
    return add_records(folder, str(SyncedBatchName.new()), chain([first], records))


def _store_progress(folder: Path, name: str, walk: Walk) -> None:
    """Stores how far a window's walk has come, or that its days are now covered."""
    with changing_coverage(folder) as coverage:
        if walk.is_complete:
            coverage.registered = joined(coverage.registered + days_covered_by([walk.window]))
            coverage.windows.pop(name, None)
        elif name in coverage.windows:  # or else a later plan has called it off
            coverage.windows[name] = walk.window


def _with_progress(pages: Pages, progress: Progress | None) -> Iterator[list[dict[str, Any]]]:
    for page in pages:
        yield page
        if progress:
            progress(len(page))


def _walk_to_the_end(settings: Settings, name: str, walk: Walk, progress: Progress | None) -> int:
    folder = settings.snapshot_folder
    added = 0
    while not walk.is_complete:
        pages = _with_progress(walk.pages(SHARD_PAGES), progress)
        added += add_fetched(folder, pages, sync_day(settings))
        _store_progress(folder, name, walk)
        if walk.failure:
            raise walk.failure
    return added


def fetch_window(
    settings: Settings, name: str, crossref: Crossref | None = None, progress: Progress | None = None
) -> int:
    """Fetches what is left of a planned window, and returns how many records came.

    It is safe to repeat: a second caller waits, and finds the window gone.
    """
    folder = settings.snapshot_folder
    added = 0
    with sync_lock(folder, name) as lock:
        coverage = read_coverage(folder) or Coverage()
        if name in coverage.windows:
            walk = Walk(crossref or Crossref(settings), coverage.windows[name])
            added = _walk_to_the_end(settings, name, walk, progress)
        Path(lock.lock_file).unlink(missing_ok=True)  # every window has a new name, so these would pile up
    return added


def finish_sync(settings: Settings) -> Coverage:
    """Merges the small shards, and returns the snapshot's coverage. Raises if a window is left unfinished."""
    folder = settings.snapshot_folder
    merge_shards(folder)
    coverage = read_coverage(folder) or Coverage()
    if coverage.windows:
        raise ElsewhereError(
            f"The sync has {counted(len(coverage.windows), 'window')} left. What was fetched is kept: "
            "sync again to go on."
        )
    return coverage
