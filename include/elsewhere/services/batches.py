"""Many values, such as DOIs, in few requests."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from elsewhere.errors import RequestFailed
from elsewhere.services.json_service import BatchTooLarge

Answer = TypeVar("Answer")


def batches(values: Iterable[str], fits: Callable[[list[str]], bool]) -> Iterator[list[str]]:
    batch: list[str] = []
    for value in values:
        if batch and not fits([*batch, value]):
            yield batch
            batch = []
        batch.append(value)
    if batch:
        yield batch


def ask_in_halves(
    ask: Callable[[list[str]], Answer], batch: list[str]
) -> Iterator[tuple[list[str], Answer | RequestFailed]]:
    """Whole if it can be. One value that the service cannot read must not cost the others their answers."""
    answer: Answer | RequestFailed
    try:
        answer = ask(batch)
    except RequestFailed as failure:
        answer = failure
    if isinstance(answer, BatchTooLarge) and len(batch) > 1:
        yield from ask_in_halves(ask, batch[: len(batch) // 2])
        yield from ask_in_halves(ask, batch[len(batch) // 2 :])
    else:
        yield batch, answer
