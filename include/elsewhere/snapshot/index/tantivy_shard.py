"""Reads and searches the shards of earlier formats, which are tantivy indexes of single words and names."""

import json
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import orjson
import tantivy
from tantivy import DocAddress, Occur, Query

from elsewhere.records import Manuscript
from elsewhere.services.source import PAPER_TYPES, ROWS, query_names
from elsewhere.snapshot.index.manifests import Manifest
from elsewhere.snapshot.index.record_blocks import Record
from elsewhere.snapshot.index.shard import Shard, is_superseded
from elsewhere.text.names import family_words
from elsewhere.text.titles import terms, words

_MOST_TERMS = 40


class _Hit(NamedTuple):
    score: float
    shard: "TantivyShard"
    address: DocAddress


def _schema() -> tantivy.Schema:
    builder = tantivy.SchemaBuilder()
    builder.add_text_field("text", tokenizer_name="whitespace", index_option="freq")
    builder.add_text_field("doi", tokenizer_name="raw", index_option="basic")
    builder.add_text_field("type", tokenizer_name="raw", index_option="basic")
    builder.add_bytes_field("record", stored=True)
    return builder.build()


SCHEMA = _schema()


def search_terms(title: str, families: Sequence[str]) -> list[str]:
    """Returns the terms that these shards index: a title's stems, and each word of a family name behind an `@`."""
    names = [f"@{word}" for family in families for word in family_words(family)]
    return terms(words(title)) + names


def _any_of(field: str, values: Collection[str], index_option: str = "basic") -> Query:
    term_queries = [Query.term_query(SCHEMA, field, value, index_option) for value in values]
    return Query.boolean_query([(Occur.Should, query) for query in term_queries])


class TantivyShard(Shard):
    def __init__(self, path: Path, manifest: Manifest) -> None:
        super().__init__(path, manifest)
        self.searcher = tantivy.Index.open(str(path)).searcher()
        self._segments = json.loads((path / "meta.json").read_text())["segments"]

    def record(self, address: DocAddress) -> Record:
        """Returns the record at an address. One that names no batch belongs to that of the whole shard."""
        stored = orjson.loads(self.searcher.doc(address)["record"][0])
        return {"batch": self.path.name, **stored}

    def most_records_of(self, doi: str) -> int:
        return self.searcher.doc_freq("doi", doi)

    def records_of(self, doi: str) -> list[Record]:
        count = self.most_records_of(doi)
        if not count:
            return []
        hits = self.searcher.search(_any_of("doi", [doi]), limit=count, count=False).hits
        return [self.record(address) for _, address in hits]

    def records(self, step: int = 1) -> Iterator[Record]:
        # They are read by address, because a search for everything would hold millions of hits in memory.
        for place, segment in enumerate(self._segments):
            for number in range(0, segment["max_doc"], step):
                yield self.record(DocAddress(place, number))


class TantivyRanking:
    """Ranks the records of the `searched` shards by tantivy's own score.

    A record is left out if a newer one of its DOI is in any of `all_shards`.
    """

    def __init__(self, searched: list[TantivyShard], all_shards: list[Shard]) -> None:
        self._searched = searched
        self._all_shards = all_shards
        self._frequency = lru_cache(maxsize=200_000)(self._count_records_with)

    def best(self, manuscript: Manuscript, types: Sequence[str]) -> list[Record]:
        """Returns the best records of these types, best first, each with its `score`."""
        query = self._query(manuscript, types)
        limit = 2 * ROWS  # superseded records take places too
        while True:
            hits = self._hits(query, limit)
            records = list(islice(self._current_records(hits), ROWS))
            has_seen_all = len(hits) < limit
            if len(records) == ROWS or has_seen_all:
                return records
            limit *= 4

    def _count_records_with(self, term: str) -> int:
        return sum([shard.searcher.doc_freq("text", term) for shard in self._searched])

    def _query(self, manuscript: Manuscript, types: Sequence[str]) -> Query:
        """Returns a query for the records of these types that have any of the manuscript's rarest terms."""
        wanted = set(search_terms(manuscript.title, query_names(manuscript)))
        by_frequency = sorted((self._frequency(term), term) for term in wanted)
        rarest_first = [term for frequency, term in by_frequency if frequency]
        query = _any_of("text", rarest_first[:_MOST_TERMS], "freq")
        if tuple(types) == PAPER_TYPES:  # other types have no text, and need no filter
            return query
        type_filter = Query.const_score_query(_any_of("type", types), 0.0)
        return Query.boolean_query([(Occur.Must, query), (Occur.Must, type_filter)])

    def _hits(self, query: Query, limit: int) -> list[_Hit]:
        """Returns the best hits of all shards together, best first."""
        hits = [
            _Hit(score, shard, address)
            for shard in self._searched
            for score, address in shard.searcher.search(query, limit=limit, count=False).hits
        ]
        return sorted(hits, key=lambda hit: hit.score, reverse=True)[:limit]

    def _current_records(self, hits: list[_Hit]) -> Iterator[Record]:
        """Reads the records of these hits, and yields those that no newer record hides."""
        for score, shard, address in hits:
            record = shard.record(address)
            if not is_superseded(record, shard, self._all_shards):
                yield record | {"score": score}
