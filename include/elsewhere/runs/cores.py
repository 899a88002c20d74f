"""Spreads work that needs only the processor over several processes."""

import os
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from multiprocessing import get_context, parent_process
from typing import TypeVar

from elsewhere.errors import ElsewhereError

Item = TypeVar("Item")
Result = TypeVar("Result")
_MOST = 4


def usable_cores() -> int:
    return min(len(os.sched_getaffinity(0)), _MOST) if sys.platform == "linux" else 1


def _end_with_parent() -> None:
    """Ends this child when its parent is killed, since it shares the parent's locks."""

    def watch() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def on_cores(work: Callable[[Item], Result], items: Sequence[Item], cores: int) -> Iterator[Result]:
    """Works like `map`. It forks, to save each child its imports, so only a command may ask for several cores."""
    if cores < 2 or len(items) < 2:
        yield from map(work, items)
        return
    pool = ProcessPoolExecutor(cores, get_context("fork"), _end_with_parent)
    try:
        yield from pool.map(work, items)
    except BrokenProcessPool:
        raise ElsewhereError("A worker process was killed, perhaps for lack of memory. Repeat the command.") from None
    finally:
        pool.shutdown(cancel_futures=True)
