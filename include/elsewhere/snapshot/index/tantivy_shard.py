"""Read and search the shards of earlier formats, which are tantivy indexes of single words and names."""

import json
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from itertools import islice
from operator import itemgetter
from pathlib import Path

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
_Hit = tuple[float, "TantivyShard", DocAddress]


def _schema() -> tantivy.Schema:
    builder = tantivy.SchemaBuilder()
    builder.add_text_field("text", tokenizer_name="whitespace", index_option="freq")
    builder.add_text_field("doi", tokenizer_name="raw", index_option="basic")
    builder.add_text_field("type", tokenizer_name="raw", index_option="basic")
    builder.add_bytes_field("record", stored=True)
    return builder.build()


SCHEMA = _schema()


def search_terms(title: str, families: Sequence[str]) -> list[str]:
    return terms(words(title)) + [f"@{word}" for family in families for word in family_words(family)]


def _any_of(field: str, values: Collection[str], option: str = "basic") -> Query:
    return Query.boolean_query([(Occur.Should, Query.term_query(SCHEMA, field, value, option)) for value in values])


class TantivyShard(Shard):
    def __init__(self, path: Path, manifest: Manifest) -> None:
        super().__init__(path, manifest)
        self.searcher = tantivy.Index.open(str(path)).searcher()
        self._segments = json.loads((path / "meta.json").read_text())["segments"]

    def record(self, address: DocAddress) -> Record:
        return {"batch": self.path.name, **orjson.loads(self.searcher.doc(address)["record"][0])}

    def most_versions(self, doi: str) -> int:
        return self.searcher.doc_freq("doi", doi)

    def versions(self, doi: str) -> list[Record]:
        count = self.most_versions(doi)
        hits = self.searcher.search(_any_of("doi", [doi]), count, False).hits if count else []
        return [self.record(address) for _, address in hits]

    def records(self, step: int = 1) -> Iterator[Record]:
        """By address, because a search for everything would hold millions of hits in memory."""
        for place, segment in enumerate(self._segments):
            for number in range(0, segment["max_doc"], step):
                yield self.record(DocAddress(place, number))


class TantivyRanking:
    def __init__(self, searched: list[TantivyShard], everything: list[Shard]) -> None:
        self._searched, self._everything = searched, everything
        counts = [shard.searcher.doc_freq for shard in searched]
        self._frequency = lru_cache(maxsize=200_000)(lambda term: sum([count("text", term) for count in counts]))

    def _query(self, manuscript: Manuscript, types: Sequence[str]) -> Query:
        wanted = set(search_terms(manuscript.title, query_names(manuscript)))
        rarest_first = sorted((frequency, term) for term in wanted if (frequency := self._frequency(term)))
        query = _any_of("text", [term for _, term in rarest_first[:_MOST_TERMS]], "freq")
        if tuple(types) == PAPER_TYPES:  # other types have no text, and need no filter
            return query
        kinds = Query.const_score_query(_any_of("type", types), 0.0)
        return Query.boolean_query([(Occur.Must, query), (Occur.Must, kinds)])

    def best(self, manuscript: Manuscript, types: Sequence[str]) -> list[Record]:
        """Each with its `score`."""
        query, limit = self._query(manuscript, types), 2 * ROWS  # superseded records take places too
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
            for score, address in shard.searcher.search(query, limit, False).hits
        ]
        return sorted(hits, key=itemgetter(0), reverse=True)[:limit]

    def _standing(self, hits: list[_Hit]) -> Iterator[Record]:
        for score, shard, address in hits:
            record = shard.record(address)
            if not is_superseded(record, shard, self._everything):
                yield record | {"score": score}
