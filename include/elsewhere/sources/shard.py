"""One write-once tantivy index of the snapshot, open for reading."""

import json
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

import orjson
import tantivy
from tantivy import DocAddress, Occur, Query

from elsewhere.errors import InputError
from elsewhere.sources.manifests import FORMAT, Manifest, batches_of, shards

Record = dict[str, Any]


def _schema() -> tantivy.Schema:
    """Format 1 has only the first four fields, so a query on those suits a shard of either format."""
    builder = tantivy.SchemaBuilder()
    builder.add_text_field("text", tokenizer_name="whitespace", index_option="basic")
    builder.add_text_field("doi", tokenizer_name="raw", index_option="basic")
    builder.add_text_field("type", tokenizer_name="raw", index_option="basic")
    builder.add_bytes_field("record", stored=True)
    builder.add_text_field("batch", tokenizer_name="raw", index_option="basic")
    builder.add_float_field("brevity", fast=True)
    return builder.build()


SCHEMA = _schema()


def any_of(field: str, values: Collection[str], option: str = "basic") -> Query:
    return Query.boolean_query([(Occur.Should, Query.term_query(SCHEMA, field, value, option)) for value in values])


def restricted(query: Query, field: str, values: Collection[str]) -> Query:
    return Query.boolean_query([(Occur.Must, query), (Occur.Must, Query.const_score_query(any_of(field, values), 0.0))])


class Shard:
    def __init__(self, path: Path, manifest: Manifest) -> None:
        self.path, self.manifest = path, manifest
        self.is_current = manifest["format"] == FORMAT
        self.orders = {batch["id"]: batch["order"] for batch in batches_of(path, manifest)}
        self.newest = max(self.orders.values())
        self._searcher = tantivy.Index.open(str(path)).searcher()
        self._segments = json.loads((path / "meta.json").read_text())["segments"]
        self.size = self._searcher.num_docs
        self.count = self._searcher.doc_freq  # of the records with a value in a field

    def search(self, query: Query, limit: int) -> list[tuple[float, DocAddress]]:
        return self._searcher.search(query, limit, False, weight_by_field="brevity" if self.is_current else None).hits

    def record(self, address: DocAddress) -> Record:
        record: Record = orjson.loads(self._searcher.doc(address)["record"][0])
        if not self.is_current:
            record["batch"] = self.path.name
        return record

    def age_rank(self, record: Record) -> tuple[list[int], int]:
        """Of two records of one DOI, the higher is the newer."""
        return self.orders[record["batch"]], record["position"]

    def versions(self, doi: str) -> list[Record]:
        count = self.count("doi", doi)
        hits = self._searcher.search(any_of("doi", [doi]), count, False).hits if count else []
        return [self.record(address) for _, address in hits]

    def records(self, step: int = 1) -> Iterator[Record]:
        """By address, because a search for everything would hold millions of hits in memory."""
        for place, segment in enumerate(self._segments):
            for number in range(0, segment["max_doc"], step):
                yield self.record(DocAddress(place, number))


def open_shards(folder: Path) -> list[Shard]:
    while True:
        built = shards(folder)
        try:
            return [Shard(path, manifest) for path, manifest in built]
        except (ValueError, OSError) as error:
            if all(path.exists() for path, _ in built):  # or else one was merged away, and is worth another look
                remedy = "Check its permissions, or index it again in an empty folder."
                raise InputError(f"The snapshot in {folder} cannot be opened ({error}). {remedy}") from None


def is_superseded(record: Record, home: Shard, everything: list[Shard]) -> bool:
    doi, rank = record["DOI"], home.age_rank(record)
    for shard in everything:
        may_have_newer = shard.newest >= rank[0] and shard.count("doi", doi) > (shard is home)
        if may_have_newer and any(shard.age_rank(other) > rank for other in shard.versions(doi)):
            return True
    return False
