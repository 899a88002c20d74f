"""Finds the best records for a manuscript among the shards of the present format.

Each key of the manuscript has a weight, which is greater the fewer records have it. A record's score is the sum of the
weights of the keys that it shares, times a factor that favours short records. Keys are weighed over all the shards
together, and not by each for itself, so it does not matter where a record lies.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from elsewhere.records import Manuscript
from elsewhere.services.source import PAPER_TYPES, ROWS, query_names
from elsewhere.snapshot.index.postings import key_bounds
from elsewhere.snapshot.index.record_blocks import Record
from elsewhere.snapshot.index.search_keys import query_keys
from elsewhere.snapshot.index.shard import INDEXED_TYPES, KeyedShard, Shard, is_superseded

# The rarest keys are taken until this many records would be visited, which keeps the cost from growing with the corpus.
_VISITS = 3_000
_VISITS_WITHOUT_AUTHORS = 30_000
_FEWEST_KEYS = 8  # whatever they cost: a short title without authors has no others
_SCALE = 8  # weights are whole numbers, whose sum does not depend on their order
_WEIGHT_BITS = 10
_WEIGHT_MASK = 2**_WEIGHT_BITS - 1
_LEAST_SHARE = 0.1  # of the weight of the keys sought; a record that has less is not read


class _Query(NamedTuple):
    weights: np.ndarray  # of the chosen keys
    spans: np.ndarray  # for each shard and chosen key, where the postings start and end
    least_weight: float  # that a record must share to be worth reading


class _Hits(NamedTuple):
    """Holds the records of one shard that a query has found."""

    numbers: np.ndarray
    scores: np.ndarray


class Ranking:
    """Ranks the records of the `searched` shards, or only those of some `batches` in them.

    A record is left out if a newer one of its DOI is in any of `all_shards`.
    """

    def __init__(self, searched: list[KeyedShard], all_shards: list[Shard], batches: set[str] | None = None) -> None:
        self._searched = searched
        self._all_shards = all_shards
        self._size = sum(shard.size for shard in searched)
        self._is_wanted_batch = [_wanted_batches(shard, batches) for shard in searched]

    def best(self, manuscript: Manuscript, types: Sequence[str]) -> list[Record]:
        """Returns the best records of these types, best first, each with its `score`."""
        query = self._query(manuscript)
        is_wanted_type = _wanted_types(types)
        hits = [self._hits(place, query, is_wanted_type) for place in range(len(self._searched))]
        return list(islice(self._current_records(hits), ROWS))

    def _query(self, manuscript: Manuscript) -> _Query:
        """Weighs the manuscript's keys, and chooses those to search by."""
        keys = query_keys(manuscript.title, query_names(manuscript))
        bounds = key_bounds(list(keys))
        spans = np.array([shard.postings.spans(bounds) for shard in self._searched])
        frequencies = (spans[:, :, 1] - spans[:, :, 0]).sum(axis=0)  # how many records have each key
        rarities = np.log1p(self._size / np.maximum(frequencies, 1))
        weights = np.rint(_SCALE * np.fromiter(keys.values(), float) * rarities)
        chosen = _rarest(frequencies, _VISITS if manuscript.authors else _VISITS_WITHOUT_AUTHORS)

        if manuscript.abstract:  # which can vouch for a record that shares no more than an author
            least_weight = 0.0
        else:
            weight_sought = weights[chosen].sum() + weights[frequencies == 0].sum()
            least_weight = _LEAST_SHARE * weight_sought
        return _Query(np.maximum(weights[chosen], 1).astype(np.int64), spans[:, chosen], least_weight)

    def _hits(self, place: int, query: _Query, is_wanted_type: np.ndarray | None) -> _Hits:
        """Scores the records of the shard at this place among the searched ones, without reading any."""
        shard = self._searched[place]
        spans = query.spans[place]
        frequencies = spans[:, 1] - spans[:, 0]
        if not frequencies.any():
            return _Hits(np.empty(0, np.int64), np.empty(0))

        visited = shard.postings.numbers(spans[frequencies > 0])
        numbers, shared_weights = _sum_by_record(visited, query.weights.repeat(frequencies))
        shares_enough = shared_weights >= query.least_weight
        numbers = numbers[shares_enough]
        shared_weights = shared_weights[shares_enough]

        traits = shard.traits.take(numbers)
        is_kept = traits["type"] < len(INDEXED_TYPES)  # another is met only where its DOI's hash is some key's too
        if is_wanted_type is not None:
            is_kept &= is_wanted_type.take(traits["type"], mode="clip")
        is_wanted_batch = self._is_wanted_batch[place]
        if is_wanted_batch is not None:
            is_kept &= is_wanted_batch[traits["batch"]]
        scores = shared_weights * traits["brevity"]
        return _Hits(numbers[is_kept], scores[is_kept])

    def _current_records(self, hits: list[_Hits]) -> Iterator[Record]:
        """Reads the records of all shards' hits, best first, and yields those that no newer record hides."""
        numbers = np.concatenate([found.numbers for found in hits])
        scores = np.concatenate([found.scores for found in hits])
        shard_places = np.arange(len(hits)).repeat([len(found.numbers) for found in hits])
        for hit in np.argsort(-scores):
            shard = self._searched[shard_places[hit]]
            record = shard.stored[int(numbers[hit])]
            if not is_superseded(record, shard, self._all_shards):
                record["score"] = float(scores[hit]) / _SCALE
                yield record


def _wanted_batches(shard: KeyedShard, batches: set[str] | None) -> np.ndarray | None:
    """Returns whether each of a shard's batches is wanted, or None if all are."""
    if batches is None:
        return None
    return np.array([batch_id in batches for batch_id in shard.manifest["batch_ids"]])


def _wanted_types(types: Sequence[str]) -> np.ndarray | None:
    """Returns whether each of INDEXED_TYPES is wanted, or None if all are."""
    if tuple(types) == PAPER_TYPES:
        return None
    return np.array([name in types for name in INDEXED_TYPES])


def _rarest(frequencies: np.ndarray, visits: int) -> np.ndarray:
    """Returns the places of the keys to search by: the rarest that occur at all, as far as the visits allow."""
    absent = np.count_nonzero(frequencies == 0)
    rarest_first = frequencies.argsort(kind="stable")[absent:]
    affordable = int(frequencies[rarest_first].cumsum().searchsorted(visits, "right"))
    return rarest_first[: max(affordable, _FEWEST_KEYS)]


def _sum_by_record(numbers: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Returns each distinct record number, and the sum of its weights.

    Each weight is packed into the bits below its number, so one sort groups both. That is several times quicker than
    `np.unique`.
    """
    packed = (numbers << _WEIGHT_BITS) | weights
    packed.sort()
    numbers = packed >> _WEIGHT_BITS
    starts_a_record = np.concatenate([[True], numbers[1:] != numbers[:-1]])
    starts = np.flatnonzero(starts_a_record)
    return numbers[starts], np.add.reduceat(packed & _WEIGHT_MASK, starts)
