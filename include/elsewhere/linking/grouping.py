"""Which records are one article. Records are numbered in a fixed order, so the order of the input cannot matter."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

MOST_OCCURRENCES = 10
_STRONG, _WEAK = ("doi", "title", "abstract", "references"), ("names", "year")

Pairs = np.ndarray  # of record numbers, n by 2


def pairs_of(rows: list[tuple[int, int]]) -> Pairs:
    return np.array(rows, dtype=np.int64).reshape(-1, 2)


def _agreements(keys: pd.DataFrame) -> Iterator[Pairs]:
    """For each rule, the strongest first: every record that agrees with others, after the first of those."""
    usable = {name: keys[f"{name}_key"] != 0 for name in (*_STRONG, *_WEAK)}
    for name in _STRONG:
        occurrences = keys[f"{name}_key"].map(keys[f"{name}_key"].value_counts())
        usable[name] &= (occurrences > 1) & ((occurrences <= MOST_OCCURRENCES) | (name == "references"))
    for one, other in [*combinations(_STRONG, 2), *((strong, weak) for weak in _WEAK for strong in _STRONG)]:
        both = keys[usable[one] & usable[other]]
        first = both.index.to_series().groupby([both[f"{one}_key"], both[f"{other}_key"]]).transform("min")
        yield np.column_stack([first.to_numpy(np.int64), both.index.to_numpy(np.int64)])


def _components(count: int, edges: Pairs) -> np.ndarray:
    graph = coo_array((np.ones(len(edges), bool), (edges[:, 0], edges[:, 1])), shape=(count, count))
    return np.asarray(connected_components(graph, directed=False)[1])


def _permitted(sets: list[list[int]], never: Pairs) -> Pairs:
    """Joins the records of each set in turn, except where that would bring a forbidden pair into one group."""
    members: dict[int, set[int]] = {}
    enemies: dict[int, set[int]] = defaultdict(set)
    for a, b in never.tolist():
        enemies[a].add(b)
        enemies[b].add(a)
    leader: dict[int, int] = {}
    joined = []
    for records in sets:
        apart: list[int] = []
        for record in records:
            members.setdefault(leader.setdefault(record, record), {record})
            for other in apart:
                small, large = sorted((leader[record], leader[other]), key=lambda group: len(members[group]))
                if small != large and enemies[small].isdisjoint(members[large]):
                    joined.append((record, other))
                    leader |= dict.fromkeys(members[small], large)
                    members[large] |= members.pop(small)
                    enemies[large] |= enemies.pop(small)
            if all(leader[other] != leader[record] for other in apart):
                apart.append(record)
    return pairs_of(joined)


def group(count: int, links: list[Pairs], never: Pairs, keys: pd.DataFrame | None = None) -> np.ndarray:
    """Each record's group. Where `never` forces a cut, earlier `links` outrank later, and those the rules."""
    agreements = [] if keys is None else list(_agreements(keys))
    links = [np.unique(np.sort(pairs, axis=1), axis=0) for pairs in links]
    edges = np.concatenate([pairs_of([]), *links, *agreements])
    groups = _components(count, edges)
    never = never[(groups[never[:, 0]] == groups[never[:, 1]]) & (never[:, 0] != never[:, 1])]
    if not len(never):
        return groups
    disputed = np.isin(groups, groups[never[:, 0]])
    sets = [pair for pairs in links for pair in pairs[disputed[pairs[:, 0]]].tolist()]
    for pairs in agreements:
        agreeing = defaultdict(list)
        for first, record in pairs[disputed[pairs[:, 0]]].tolist():
            agreeing[first].append(record)
        sets += agreeing.values()
    return _components(count, np.concatenate([edges[~disputed[edges[:, 0]]], _permitted(sets, never)]))
