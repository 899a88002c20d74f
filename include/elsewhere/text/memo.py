"""Remembers the results of a function that is called for every word."""

from collections.abc import Callable
from typing import TypeVar

Value = TypeVar("Value")
_REMEMBERED = 300_000


class Memo(dict[str, Value]):
    """A dictionary that computes what it lacks, and empties itself when it is full.

    It is quicker than `lru_cache`, which reorders itself at every hit.
    """

    def __init__(self, compute: Callable[[str], Value]) -> None:
        self._compute = compute

    def __missing__(self, key: str) -> Value:
        if len(self) >= _REMEMBERED:
            self.clear()
        return self.setdefault(key, self._compute(key))
