"""Ask a source many things at once."""

import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import islice
from queue import Empty, SimpleQueue
from typing import TypeVar

from elsewhere.errors import RequestFailed, SourceDown

Item = TypeVar("Item")
Answer = TypeVar("Answer")
_INTERVAL = 1.0  # seconds of answers that a kill can lose


def ask_in_turn(
    ask: Callable[[Item], Answer], items: Iterable[Item]
) -> Iterator[list[tuple[Item, Answer | RequestFailed]]]:
    """Like `ask_each`, for a source that neither waits nor fails, and so gains nothing from a thread."""
    batch: list[tuple[Item, Answer | RequestFailed]] = []
    due = time.monotonic() + _INTERVAL
    for item in items:
        batch.append((item, ask(item)))
        if time.monotonic() >= due:
            yield batch
            batch, due = [], time.monotonic() + _INTERVAL
    if batch:
        yield batch


def ask_each(
    ask: Callable[[Item], Answer], items: Iterable[Item], threads: int
) -> Iterator[list[tuple[Item, Answer | RequestFailed]]]:
    """Answers in batches, as they arrive, for the caller to store. A stop is raised only after the last of them."""
    waiting, finished = iter(items), SimpleQueue[Future[Answer]]()
    flying: dict[Future[Answer], Item] = {}
    batch: list[tuple[Item, Answer | RequestFailed]] = []
    down: BaseException | None = None
    pool, due = ThreadPoolExecutor(threads), time.monotonic() + _INTERVAL
    try:
        while True:
            # More than the threads can take, so that they stay busy while the caller writes.
            for item in islice(waiting, 0 if down else 4 * threads - len(flying)):
                future = pool.submit(ask, item)
                flying[future] = item
                future.add_done_callback(finished.put)
            if not flying:
                break
            try:
                future = finished.get(timeout=max(due - time.monotonic(), 0.05))
                batch.append((flying[future], future.result()))
            except Empty:
                future = Future()
            except RequestFailed as failure:
                batch.append((flying[future], failure))
            except SourceDown as error:
                down = error
            flying.pop(future, None)
            if batch and time.monotonic() >= due:
                yield batch
                batch, due = [], time.monotonic() + _INTERVAL
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    if batch:
        yield batch
    if down:
        raise down
