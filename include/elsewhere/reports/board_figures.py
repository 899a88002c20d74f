"""The figures for a board: with intervals, and without any group so small that it could point to someone."""

import math
from collections import Counter
from typing import Any, NamedTuple

from elsewhere.reports.figures import Figures, Rows
from elsewhere.store.schemas.analytics import FATE, MOVES

SMALLEST_GROUP, FEWEST_PAPERS = 10, 5
OTHERS = "All others"
_Z = 1.959964
_COUNTS = (
    "manuscripts",
    "searched",
    "published",
    "in_house",
    "lost",
    "review",
    "preprint_only",
    "not_found",
    "pending",
)
_MOVED = ("compared", "up", "level", "down")


class Share(NamedTuple):
    value: float
    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.value:.0%} ({100 * self.low:.0f} to {self.high:.0%})"


def share(count: int, total: int) -> Share | None:
    """With Wilson's 95% interval. None for too small a group."""
    if total < SMALLEST_GROUP:
        return None
    value, stretch = count / total, _Z**2 / total
    middle = (value + stretch / 2) / (1 + stretch)
    half = _Z * math.sqrt(value * (1 - value) / total + stretch / total / 4) / (1 + stretch)
    return Share(value, max(middle - half, 0), min(middle + half, 1))


def pooled(groups: Rows, most: int) -> Rows:
    """Small groups are added up as one. That takes in more until it is large, or the total would give it away."""
    large = sorted(groups, key=lambda row: (-row["manuscripts"], row["segment"]))
    small: Rows = []

    def must_pool() -> bool:
        is_rest_small = 0 < sum(row["manuscripts"] for row in small) < SMALLEST_GROUP
        return large[-1]["manuscripts"] < SMALLEST_GROUP or is_rest_small or len(large) + bool(small) > most

    while large and must_pool():
        small.append(large.pop())
    sums = Counter[str]()
    for row in small:
        sums.update({name: row.get(name, 0) for name in (*_COUNTS, *_MOVED)})
    return large + ([{"segment": OTHERS, **sums}] if small else [])


def groups_by(figures: Figures, name: str) -> Rows:
    """Rows of `fate` with the counts of `moves`, by a breakdown, by `journal` or by `cohort`."""
    if name in ("journal", "cohort"):
        fates, moves = figures.across(FATE, name), figures.across(MOVES, name)
    else:
        fates, moves, name = figures.rows(FATE, name), figures.rows(MOVES, name), "segment"
    moved = {row[name]: row for row in moves}
    none: dict[str, Any] = dict.fromkeys(_MOVED, 0)
    return [
        row | {count: moved.get(row[name], none)[count] for count in _MOVED} | {"segment": row[name]} for row in fates
    ]
