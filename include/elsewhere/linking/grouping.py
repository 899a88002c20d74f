"""Sorts records into groups, each of which is one article.

Two records are joined if they agree in two fields, of which at least one is strong, or if a link says so. A group is
all that is joined, however indirectly, except that it never holds a pair that must stay apart. Records are numbered
in a fixed order, so the order of the input cannot matter.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

MOST_OCCURRENCES = 10  # a DOI, title or abstract that more records have is a placeholder, such as "Editorial"
_STRONG = ("doi", "title", "abstract", "references")
_WEAK = ("names", "year")
# The pairs of fields in which two records may agree, the strongest first.
RULES = [*combinations(_STRONG, 2), *((strong, weak) for weak in _WEAK for strong in _STRONG)]

Pairs = np.ndarray  # of record numbers, n by 2


def pairs_of(rows: list[tuple[int, int]]) -> Pairs:
    return np.array(rows, dtype=np.int64).reshape(-1, 2)


def group(count: int, links: list[Pairs], never: Pairs, keys: pd.DataFrame | None = None) -> np.ndarray:
    """Returns the number of the group of each of `count` records.

    `links` are pairs to join, and `never` pairs to keep apart. `keys` has each record's hashed fields, for `RULES`.
    Where `never` forces a cut, earlier lists of links outrank later ones, and all of them outrank the rules.
    """
    agreements = [] if keys is None else list(_agreements(keys))
    links = [_in_fixed_order(pairs) for pairs in links]
    edges = np.concatenate([pairs_of([]), *links, *agreements])
    groups = _components(count, edges)

    one, other = never.T
    violated = never[(groups[one] == groups[other]) & (one != other)]
    if not len(violated):
        return groups

    # Only the groups that hold a forbidden pair are built again, one join at a time.
    is_disputed = np.isin(groups, groups[violated[:, 0]])
    undisputed_edges = edges[~is_disputed[edges[:, 0]]]
    permitted_edges = _permitted_edges(_disputed_sets(links, agreements, is_disputed), violated)
    return _components(count, np.concatenate([undisputed_edges, permitted_edges]))


def _in_fixed_order(pairs: Pairs) -> Pairs:
    """Returns the distinct pairs, sorted, each with its lower number first."""
    return np.unique(np.sort(pairs, axis=1), axis=0)


def _can_agree(keys: pd.DataFrame, field: str) -> pd.Series:
    """Returns, for each record, whether its value in this field can count towards a rule."""
    values = keys[f"{field}_key"]
    usable = values != 0
    if field in _STRONG:
        occurrences = values.map(values.value_counts())
        usable &= occurrences > 1
        if field != "references":
            usable &= occurrences <= MOST_OCCURRENCES
    return usable


def _agreements(keys: pd.DataFrame) -> Iterator[Pairs]:
    """Yields the pairs of each rule in turn. Each record is paired with the first that agrees with it, or itself."""
    can_agree = {field: _can_agree(keys, field) for field in (*_STRONG, *_WEAK)}
    for one, other in RULES:
        records = keys[can_agree[one] & can_agree[other]]
        numbers = records.index.to_series()
        firsts = numbers.groupby([records[f"{one}_key"], records[f"{other}_key"]]).transform("min")
        yield np.column_stack([firsts.to_numpy(np.int64), numbers.to_numpy(np.int64)])


def _components(count: int, edges: Pairs) -> np.ndarray:
    graph = coo_array((np.ones(len(edges), bool), (edges[:, 0], edges[:, 1])), shape=(count, count))
    _, labels = connected_components(graph, directed=False)
    return np.asarray(labels)


def _disputed_sets(links: list[Pairs], agreements: list[Pairs], is_disputed: np.ndarray) -> list[list[int]]:
    """Returns the sets of disputed records that a link or a rule would join, the strongest claim first."""

    def disputed(pairs: Pairs) -> list[list[int]]:
        return list(pairs[is_disputed[pairs[:, 0]]].tolist())

    sets = []
    for pairs in links:
        sets += disputed(pairs)
    for pairs in agreements:
        agreeing_with = defaultdict(list)
        for first, record in disputed(pairs):
            agreeing_with[first].append(record)
        sets += agreeing_with.values()
    return sets


class _Groups:
    """Groups that grow by joining, and never hold a forbidden pair. Each is known by one record, its leader."""

    def __init__(self, never: Pairs) -> None:
        self._leader: dict[int, int] = {}
        self._members: dict[int, set[int]] = {}  # by leader
        self._forbidden: dict[int, set[int]] = defaultdict(set)  # by leader: the records that must stay outside
        for a, b in never.tolist():
            self._forbidden[a].add(b)
            self._forbidden[b].add(a)

    def add(self, record: int) -> None:
        if record not in self._leader:
            self._leader[record] = record
            self._members[record] = {record}

    def are_together(self, a: int, b: int) -> bool:
        return self._leader[a] == self._leader[b]

    def join(self, a: int, b: int) -> bool:
        """Makes two records' groups one, unless they are already or must not be. Returns whether it did."""
        small = self._leader[a]
        large = self._leader[b]
        if len(self._members[small]) > len(self._members[large]):
            small, large = large, small
        if small == large or not self._forbidden[small].isdisjoint(self._members[large]):
            return False
        self._leader |= dict.fromkeys(self._members[small], large)
        self._members[large] |= self._members.pop(small)
        self._forbidden[large] |= self._forbidden.pop(small)
        return True


def _permitted_edges(sets: list[list[int]], never: Pairs) -> Pairs:
    """Joins the records of each set in turn, except where that would bring a forbidden pair into one group."""
    groups = _Groups(never)
    edges = []
    for records in sets:
        representatives: list[int] = []  # a record of each group that this set has so far fallen into
        for record in records:
            groups.add(record)
            for other in representatives:
                if groups.join(record, other):
                    edges.append((record, other))
            if not any(groups.are_together(record, other) for other in representatives):
                representatives.append(record)
    return pairs_of(edges)
