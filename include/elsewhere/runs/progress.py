"""Telling a person how much of a run is done."""

import sys
from collections.abc import Callable

from tqdm import tqdm

Progress = Callable[[int], object]  # called with how many more items are done


def no_progress(done: int) -> None:
    """For a run that nobody is watching."""


def search_bar(total: int, shown: bool) -> tqdm:
    pace = 0.2 if sys.stderr.isatty() else 30  # a log file needs few lines
    return tqdm(total=total, desc="Searching", unit="", disable=not (shown and total), mininterval=pace, smoothing=0)
