"""The best records for a manuscript among shards of the present format.

Keys are weighed over all the shards together, and not by each for itself, so it does not matter where a record lies.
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
from elsewhere.snapshot.index.shard import KeyedShard, Shard, is_superseded

# The rarest keys are taken until this many records would be visited, which keeps the cost from growing with the corpus.
_VISITS, _VISITS_WITHOUT_AUTHORS = 3_000, 30_000
_FEWEST_KEYS = 8  # whatever they cost: a short title without authors has no others
_SCALE = 8  # weights are whole numbers, whose sum does not depend on their order
_WEIGHT_BITS = 10
_LEAST_SHARE = 0.1  # of the weight of the keys sought; a record that has less is not read


class _Query(NamedTuple):
    weights: np.ndarray  # of the chosen keys
    spans: np.ndarray  # of their postings, in each shard
    least: float  # score of a record that is worth reading


class Ranking:
    def __init__(self, searched: list[KeyedShard], everything: list[Shard], batches: set[str] | None = None) -> None:
        """With `batches`, only their records are found."""
        self._searched, self._everything = searched, everything
        self._size = sum(shard.size for shard in searched)
        self._is_wanted_batch = [
            None if batches is None else np.array([one in batches for one in shard.manifest["batch_ids"]])
            for shard in searched
        ]

    def best(self, manuscript: Manuscript, types: Sequence[str]) -> list[Record]:
        """Each with its `score`."""
        query = self._query(manuscript)
        is_wanted_type = None if tuple(types) == PAPER_TYPES else np.array([kind in types for kind in PAPER_TYPES])
        hits = [self._hits(place, query, is_wanted_type) for place in range(len(self._searched))]
        return list(islice(self._standing(hits), ROWS))

    def _query(self, manuscript: Manuscript) -> _Query:
        keys = query_keys(manuscript.title, query_names(manuscript))
        bounds = key_bounds(list(keys))
        spans = np.array([shard.postings.spans(bounds) for shard in self._searched])
        frequencies = (spans[:, :, 1] - spans[:, :, 0]).sum(axis=0)
        weights = np.rint(
            _SCALE * np.fromiter(keys.values(), float) * np.log1p(self._size / np.maximum(frequencies, 1))
        )
        chosen = _rarest(frequencies, _VISITS if manuscript.authors else _VISITS_WITHOUT_AUTHORS)
        # An abstract can vouch for a record that shares no more than an author.
        least = 0 if manuscript.abstract else _LEAST_SHARE * (weights[chosen].sum() + weights[frequencies == 0].sum())
        return _Query(np.maximum(weights[chosen], 1).astype(np.int64), spans[:, chosen], least)

    def _hits(self, place: int, query: _Query, is_wanted_type: np.ndarray | None) -> tuple[np.ndarray, np.ndarray]:
        """The numbers and scores of one shard's records."""
        shard, spans, is_wanted_batch = self._searched[place], query.spans[place], self._is_wanted_batch[place]
        counts = spans[:, 1] - spans[:, 0]
        if not counts.any():
            return np.empty(0, np.int64), np.empty(0)
        numbers, sums = _sum_by_record(shard.postings.numbers(spans[counts > 0]), query.weights.repeat(counts))
        is_kept = sums >= query.least
        numbers, sums = numbers[is_kept], sums[is_kept]
        traits = shard.traits.take(numbers)
        is_kept = traits["type"] < len(PAPER_TYPES)  # another type is met only where its DOI's hash is some key's too
        if is_wanted_type is not None:
            is_kept &= is_wanted_type.take(traits["type"], mode="clip")
        if is_wanted_batch is not None:
            is_kept &= is_wanted_batch[traits["batch"]]
        return numbers[is_kept], (sums * traits["brevity"])[is_kept]

    def _standing(self, hits: list[tuple[np.ndarray, np.ndarray]]) -> Iterator[Record]:
        numbers, scores = map(np.concatenate, zip(*hits, strict=True))
        places = np.arange(len(hits)).repeat([len(found) for found, _ in hits])
        for at in np.argsort(-scores):
            shard = self._searched[places[at]]
            record = shard.stored[int(numbers[at])]
            if not is_superseded(record, shard, self._everything):
                record["score"] = float(scores[at]) / _SCALE
                yield record


def _rarest(frequencies: np.ndarray, visits: int) -> np.ndarray:
    """The places of the keys to search by."""
    order = frequencies.argsort(kind="stable")[np.count_nonzero(frequencies == 0) :]
    return order[: max(int(frequencies[order].cumsum().searchsorted(visits, "right")), _FEWEST_KEYS)]


def _sum_by_record(numbers: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each weight rides below its number through one sort, which is several times quicker than `np.unique`."""
    packed = numbers << _WEIGHT_BITS | weights
    packed.sort()
    numbers = packed >> _WEIGHT_BITS
    starts = np.flatnonzero(np.concatenate([[True], numbers[1:] != numbers[:-1]]))
    return numbers[starts], np.add.reduceat(packed & 2**_WEIGHT_BITS - 1, starts)
