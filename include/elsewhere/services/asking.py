"""Asks a source about many items, and hands the answers over about once a second for the caller to store."""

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
_SHORTEST_WAIT = 0.05  # seconds, so that waiting for an overdue batch does not spin
_ITEMS_PER_THREAD = 4  # more than a thread can take, so that it stays busy while the caller writes


def ask_in_turn(
    ask: Callable[[Item], Answer], items: Iterable[Item]
) -> Iterator[list[tuple[Item, Answer | RequestFailed]]]:
    """Asks about one item after another, and yields batches of items with their answers.

    This suits a source that neither waits nor fails, and so gains nothing from the threads of `ask_each`.
    """
    batch: list[tuple[Item, Answer | RequestFailed]] = []
    batch_due = time.monotonic() + _INTERVAL
    for item in items:
        batch.append((item, ask(item)))
        if time.monotonic() >= batch_due:
            yield batch
            batch = []
            batch_due = time.monotonic() + _INTERVAL
    if batch:
        yield batch


def _next_finished(finished: SimpleQueue[Future[Answer]], until: float) -> Future[Answer] | None:
    """Waits for a request to finish, and returns None if none has by that time."""
    try:
        return finished.get(timeout=max(until - time.monotonic(), _SHORTEST_WAIT))
    except Empty:
        return None


def ask_each(
    ask: Callable[[Item], Answer], items: Iterable[Item], threads: int
) -> Iterator[list[tuple[Item, Answer | RequestFailed]]]:
    """Asks about the items on several threads, and yields batches of items with their answers or failures.

    Once the source is down no new item is started. SourceDown is raised after the last batch, so no answer is lost.
    """
    waiting = iter(items)
    started: dict[Future[Answer], Item] = {}
    finished: SimpleQueue[Future[Answer]] = SimpleQueue()
    batch: list[tuple[Item, Answer | RequestFailed]] = []
    batch_due = time.monotonic() + _INTERVAL
    source_down: SourceDown | None = None
    pool = ThreadPoolExecutor(threads)
    try:
        while True:
            room = 0 if source_down else _ITEMS_PER_THREAD * threads - len(started)
            for item in islice(waiting, room):
                future = pool.submit(ask, item)
                started[future] = item
                future.add_done_callback(finished.put)
            if not started:
                break

            if done := _next_finished(finished, batch_due):
                item = started.pop(done)
                try:
                    batch.append((item, done.result()))
                except RequestFailed as failure:
                    batch.append((item, failure))
                except SourceDown as error:
                    source_down = error

            if batch and time.monotonic() >= batch_due:
                yield batch
                batch = []
                batch_due = time.monotonic() + _INTERVAL
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    if batch:
        yield batch
    if source_down:
        raise source_down
