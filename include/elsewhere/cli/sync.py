"""Runs `elsewhere sync`, which fetches Crossref's new and changed records into the snapshot."""

import sys
from argparse import Namespace
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from elsewhere.errors import RequestFailed
from elsewhere.runs.progress import progress_bar
from elsewhere.services.crossref import Crossref
from elsewhere.settings import Settings
from elsewhere.snapshot.sync.coverage import Coverage, read_coverage
from elsewhere.snapshot.sync.estimate import gaps_in_words
from elsewhere.snapshot.sync.plan import estimate_sync, plan_windows, sync_day
from elsewhere.snapshot.sync.syncing import fetch_window, finish_sync
from elsewhere.snapshot.sync.windows import WINDOWS_AT_ONCE
from elsewhere.store.snapshot_folder import make_snapshot_folder
from elsewhere.text.plain import counted
from elsewhere.tracking.citations import fetch_citations


def _fetch_windows(settings: Settings, names: list[str], crossref: Crossref) -> int:
    """Fetches several windows at a time, and returns how many records came. If one fails, the others go on."""
    coverage = read_coverage(settings.snapshot_folder) or Coverage()
    total = sum(window.records_left for window in coverage.windows.values())
    added = 0
    with progress_bar("Fetching", total, True) as bar, ThreadPoolExecutor(WINDOWS_AT_ONCE) as pool:
        try:
            futures = [pool.submit(fetch_window, settings, name, crossref, bar.update) for name in names]
            for future in futures:
                try:
                    added += future.result()
                except RequestFailed as failure:
                    print(f"A window could not be fetched ({failure}).", file=sys.stderr)
        except BaseException:
            crossref.hang_up()  # or Ctrl-C would wait for every window
            pool.shutdown(cancel_futures=True)
            raise
    return added


def _tell_coverage(settings: Settings, coverage: Coverage) -> None:
    if coverage.registered:
        print(f"The snapshot in {settings.snapshot_folder} is complete up to {coverage.registered[-1].last}.")
    gaps = coverage.gaps(sync_day(settings))
    if gaps:
        print(f"It lacks {gaps_in_words(gaps)} An earlier --from fetches more.")
    if settings.source != "snapshot":
        print("Searches still go to Crossref, with their titles. Set ELSEWHERE_SOURCE=snapshot to keep them here.")


def run(arguments: Namespace, settings: Settings) -> int:
    if arguments.estimate:
        print(estimate_sync(settings, arguments.first))
        return 0
    crossref = Crossref(settings)
    make_snapshot_folder(settings)
    names = plan_windows(settings, arguments.first, partial(print, flush=True))
    added = _fetch_windows(settings, names, crossref)
    print(f"Fetched {counted(added, 'record')}.")
    refreshed = fetch_citations(settings)
    if refreshed:
        print(f"Fetched the citation counts of {counted(refreshed, 'paper')}.")
    coverage = finish_sync(settings)
    _tell_coverage(settings, coverage)
    return 0
