"""Reads one shard: a part of the snapshot that is written once and never changed.

A DOI can have several records, in one shard or in many. The newest is the current one, and supersedes the others.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from elsewhere.snapshot.index.array_files import mapped
from elsewhere.snapshot.index.manifests import Manifest, batches_of
from elsewhere.snapshot.index.postings import Postings
from elsewhere.snapshot.index.record_blocks import Record, RecordBlocks
from elsewhere.snapshot.index.search_keys import doi_key

# A record's traits are what a search needs of it without reading it. `batch` is a place in the manifest's `batch_ids`,
# `type` one in INDEXED_TYPES, and `brevity` a factor for its score.
TRAITS = np.dtype([("batch", "<u4"), ("type", "u1"), ("brevity", "<f4")])
# Shards store a type by its place here, and the next place for any other type, so this list can never change.
INDEXED_TYPES = (
    "journal-article", "proceedings-article", "posted-content", "book-chapter", "book-section", "book-part",
    "book", "monograph", "report", "other",
)  # fmt: skip
TRAITS_FILE = "traits.bin"


class Shard(ABC):
    """Offers what the shards of every format have in common."""

    def __init__(self, path: Path, manifest: Manifest) -> None:
        self.path = path
        self.manifest = manifest
        self.size = int(manifest["records"])
        self.batch_orders = {batch["id"]: batch["order"] for batch in batches_of(path, manifest)}
        self.newest_order = max(self.batch_orders.values())

    def recency(self, record: Record) -> tuple[list[int], int]:
        """Returns the order of a record's batch and its position in it. Of two records, the higher is the newer."""
        return self.batch_orders[record["batch"]], record["position"]

    def has_any_of(self, batches: set[str]) -> bool:
        return not batches.isdisjoint(self.batch_orders)

    @abstractmethod
    def most_records_of(self, doi: str) -> int:
        """Returns how many records this DOI has here at most, without reading any."""

    @abstractmethod
    def records_of(self, doi: str) -> list[Record]:
        """Returns every record that this DOI has here."""

    @abstractmethod
    def records(self, step: int = 1) -> Iterator[Record]:
        """Yields all records, or with a larger `step` a sample."""


class KeyedShard(Shard):
    """Reads a shard of the present format. Raises ValueError if one of its files is cut short."""

    def __init__(self, path: Path, manifest: Manifest) -> None:
        super().__init__(path, manifest)
        self.postings = Postings(path)
        self.stored = RecordBlocks(path)
        self.traits = mapped(path / TRAITS_FILE, TRAITS)
        if len(self.traits) != self.size or len(self.postings) != manifest["postings"]:
            raise ValueError(f"a file of {path} is cut short")

    def most_records_of(self, doi: str) -> int:
        return len(self.postings.having(doi_key(doi)))

    def records_of(self, doi: str) -> list[Record]:
        with_its_key = (self.stored[number] for number in self.postings.having(doi_key(doi)))
        return [record for record in with_its_key if record["DOI"] == doi]  # a key is a hash, which others can share

    def records(self, step: int = 1) -> Iterator[Record]:
        if step == 1:
            return iter(self.stored)
        return (self.stored[number] for number in range(0, self.size, step))


def is_superseded(record: Record, its_shard: Shard, all_shards: list[Shard]) -> bool:
    """Tells whether any shard has a newer record of the same DOI. It reads records only where there could be one."""
    doi = record["DOI"]
    recency = its_shard.recency(record)
    batch_order, _ = recency
    for shard in all_shards:
        if shard.newest_order < batch_order:
            continue
        most_others = shard.most_records_of(doi)
        if shard is its_shard:
            most_others -= 1
        if most_others > 0 and any(shard.recency(other) > recency for other in shard.records_of(doi)):
            return True
    return False
