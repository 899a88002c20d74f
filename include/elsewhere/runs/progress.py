"""Telling a person how much of a run is done."""

import sys
from collections.abc import Callable

from tqdm import tqdm

Progress = Callable[[int], object]  # called with how many more items are done


def no_progress(done: int) -> None:
    """For a run that nobody is watching."""


def progress_bar(doing: str, total: int, shown: bool) -> tqdm:
    pace = 0.2 if sys.stderr.isatty() else 30  # a log file needs few lines
    return tqdm(total=total, desc=doing, unit="", disable=not (shown and total), mininterval=pace, smoothing=0)


def search_bar(total: int, shown: bool) -> tqdm:
    return progress_bar("Searching", total, shown)
