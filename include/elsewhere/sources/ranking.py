"""The best records for a manuscript among some shards of one format.

Keys are weighed over all the shards together, and not by each for itself, so it does not matter where a record lies.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice
from math import log
from operator import itemgetter

from tantivy import DocAddress, Occur, Query

from elsewhere.records import Manuscript
from elsewhere.sources.search_keys import query_keys, single_keys
from elsewhere.sources.shard import SCHEMA, Record, Shard, any_of, is_superseded, restricted
from elsewhere.sources.source import PAPER_TYPES, ROWS, query_names

# The rarest keys are taken until this many records would be visited, which keeps the cost from growing with the corpus.
_VISITS, _VISITS_WITHOUT_AUTHORS = 8_000, 30_000
_FEWEST_KEYS = 8  # whatever they cost: a short title without authors has no others
_SINGLE_KEYS = 40
_SCALE = 8  # weights are whole numbers, whose sum does not depend on their order
_Hit = tuple[float, Shard, DocAddress]


class Ranking:
    def __init__(self, searched: list[Shard], everything: list[Shard], batches: set[str] | None = None) -> None:
        """With `batches`, only their records are found."""
        self._searched, self._everything, self._batches = searched, everything, batches
        self._size = sum(shard.size for shard in searched)
        counts = [shard.count for shard in searched]
        self._frequency = lru_cache(maxsize=200_000)(lambda key: sum([count("text", key) for count in counts]))

    def _rarest_first(self, keys: Sequence[str]) -> list[tuple[int, str]]:
        return sorted((frequency, key) for key in keys if (frequency := self._frequency(key)))

    def _compound_query(self, manuscript: Manuscript) -> Query:
        keys = query_keys(manuscript.title, query_names(manuscript))
        clauses: list[tuple[Occur, Query]] = []
        visits, most = 0, _VISITS if manuscript.authors else _VISITS_WITHOUT_AUTHORS
        for frequency, key in self._rarest_first(list(keys)):
            visits += frequency
            if visits > most and len(clauses) >= _FEWEST_KEYS:
                break
            weight = max(round(_SCALE * keys[key] * log(1 + self._size / frequency)), 1)
            term = Query.term_query(SCHEMA, "text", key, "basic")
            clauses.append((Occur.Should, Query.const_score_query(term, weight)))
        return Query.boolean_query(clauses)

    def _single_query(self, manuscript: Manuscript) -> Query:
        keys = self._rarest_first(list(set(single_keys(manuscript.title, query_names(manuscript)))))
        return any_of("text", [key for _, key in keys[:_SINGLE_KEYS]], "freq")

    def _in_batches(self, query: Query, shard: Shard) -> Query:
        if self._batches is None or shard.orders.keys() <= self._batches:
            return query
        return restricted(query, "batch", shard.orders.keys() & self._batches)

    def best(self, manuscript: Manuscript, types: Sequence[str]) -> list[Record]:
        """Each with its `score`."""
        is_current = self._searched[0].is_current
        query = self._compound_query(manuscript) if is_current else self._single_query(manuscript)
        if tuple(types) != PAPER_TYPES:  # other types have no text, and need no filter
            query = restricted(query, "type", types)
        limit = 2 * ROWS  # superseded records take places too
        while True:
            hits = self._hits(query, limit)
            records = list(islice(self._standing(hits), ROWS))
            if len(records) == ROWS or len(hits) < limit:
                return records
            limit *= 4

    def _hits(self, query: Query, limit: int) -> list[_Hit]:
        hits = [
            (score, shard, address)
            for shard in self._searched
            for score, address in shard.search(self._in_batches(query, shard), limit)
        ]
        return sorted(hits, key=itemgetter(0), reverse=True)[:limit]

    def _standing(self, hits: list[_Hit]) -> Iterator[Record]:
        for score, shard, address in hits:
            record = shard.record(address)
            if not is_superseded(record, shard, self._everything):
                record["score"] = score / _SCALE if shard.is_current else score
                yield record
