"""Works out the figures for a board: with intervals, and with no group so small that it could point to someone."""

import math
from collections import Counter
from typing import NamedTuple

from elsewhere.reports.figures import Figures, Rows
from elsewhere.store.schemas.analytics import FATE, MOVES

SMALLEST_GROUP = 10  # no figure is given for fewer manuscripts
FEWEST_PAPERS = 5  # a destination that took fewer is not named
_OTHERS = "All others"
_Z = 1.959964  # standard deviations on either side, for a 95% interval
_FATE_COUNTS = (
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
_MOVE_COUNTS = ("compared", "up", "level", "down")


class Share(NamedTuple):
    """A proportion, with the bounds of its 95% interval."""

    value: float
    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.value:.0%} ({100 * self.low:.0f} to {self.high:.0%})"


def share(count: int, total: int) -> Share | None:
    """Returns `count` as a share of `total` with Wilson's 95% interval, or None if the group is too small."""
    if total < SMALLEST_GROUP:
        return None
    value = count / total
    correction = _Z**2 / total
    centre = (value + correction / 2) / (1 + correction)
    half_width = _Z * math.sqrt(value * (1 - value) / total + correction / total / 4) / (1 + correction)
    return Share(value, max(centre - half_width, 0), min(centre + half_width, 1))


def split_by_size(groups: Rows, most_rows: int) -> tuple[Rows, Rows]:
    """Splits groups into those that may be shown, largest first, and those that must be pooled in one row.

    The pool takes in further groups until it is large enough itself. Hiding a small pool would not do, since a
    reader could work it out from the total.
    """
    large = sorted(groups, key=lambda row: (-row["manuscripts"], row["segment"]))
    small: Rows = []
    while large:
        is_group_too_small = large[-1]["manuscripts"] < SMALLEST_GROUP
        is_pool_too_small = 0 < sum(row["manuscripts"] for row in small) < SMALLEST_GROUP
        rows_needed = len(large) + 1 if small else len(large)
        if not (is_group_too_small or is_pool_too_small or rows_needed > most_rows):
            break
        small.append(large.pop())
    return large, small


def pooled(groups: Rows, most_rows: int) -> Rows:
    """Returns the groups that may be shown, followed by one row that adds up all the others."""
    large, small = split_by_size(groups, most_rows)
    if not small:
        return large
    sums = Counter[str]()
    for row in small:
        sums.update({name: row.get(name, 0) for name in (*_FATE_COUNTS, *_MOVE_COUNTS)})
    return [*large, {"segment": _OTHERS, **sums}]


def groups_by(figures: Figures, name: str) -> Rows:
    """Returns a row of `fate` for each group, with the group's counts from `moves` and its name under `segment`.

    `name` is "journal", "cohort", or a breakdown such as "stage".
    """
    if name in ("journal", "cohort"):
        fates = figures.across(FATE, name)
        moves = figures.across(MOVES, name)
        group_column = name
    else:
        fates = figures.rows(FATE, name)
        moves = figures.rows(MOVES, name)
        group_column = "segment"
    moves_by_group = {row[group_column]: row for row in moves}
    groups = []
    for fate in fates:
        group = fate[group_column]
        moved = moves_by_group.get(group, {})
        move_counts = {count: moved.get(count, 0) for count in _MOVE_COUNTS}
        groups.append(fate | move_counts | {"segment": group})
    return groups
