"""One write-once part of the snapshot, open for reading."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from elsewhere.snapshot.index.array_files import mapped
from elsewhere.snapshot.index.manifests import Manifest, batches_of
from elsewhere.snapshot.index.postings import Postings
from elsewhere.snapshot.index.record_blocks import Record, RecordBlocks
from elsewhere.snapshot.index.search_keys import doi_key

# What a search needs of a record without reading it. `batch` is a place in the manifest's `batch_ids`, `type` one in
# PAPER_TYPES, and `brevity` a factor for its score.
TRAITS_FILE, TRAITS = "traits.bin", np.dtype([("batch", "<u4"), ("type", "u1"), ("brevity", "<f4")])


class Shard(ABC):
    def __init__(self, path: Path, manifest: Manifest) -> None:
        self.path, self.manifest, self.size = path, manifest, int(manifest["records"])
        self.orders = {batch["id"]: batch["order"] for batch in batches_of(path, manifest)}
        self.newest = max(self.orders.values())

    def age_rank(self, record: Record) -> tuple[list[int], int]:
        """Of two records of one DOI, the higher is the newer."""
        return self.orders[record["batch"]], record["position"]

    @abstractmethod
    def most_versions(self, doi: str) -> int:
        """No fewer than `versions` gives, and quicker."""

    @abstractmethod
    def versions(self, doi: str) -> list[Record]:
        """Every record of this DOI."""

    @abstractmethod
    def records(self, step: int = 1) -> Iterator[Record]:
        """All, or a sample."""


class KeyedShard(Shard):
    """Of the present format."""

    def __init__(self, path: Path, manifest: Manifest) -> None:
        super().__init__(path, manifest)
        self.postings, self.stored, self.traits = Postings(path), RecordBlocks(path), mapped(path / TRAITS_FILE, TRAITS)
        if (len(self.traits), len(self.postings)) != (self.size, manifest["postings"]):
            raise ValueError(f"a file of {path} is cut short")

    def most_versions(self, doi: str) -> int:
        return len(self.postings.having(doi_key(doi)))

    def versions(self, doi: str) -> list[Record]:
        found = (self.stored[number] for number in self.postings.having(doi_key(doi)))
        return [record for record in found if record["DOI"] == doi]

    def records(self, step: int = 1) -> Iterator[Record]:
        return iter(self.stored) if step == 1 else (self.stored[number] for number in range(0, self.size, step))


def is_superseded(record: Record, home: Shard, everything: list[Shard]) -> bool:
    doi, rank = record["DOI"], home.age_rank(record)
    for shard in everything:
        may_have_newer = shard.newest >= rank[0] and shard.most_versions(doi) > (shard is home)
        if may_have_newer and any(shard.age_rank(other) > rank for other in shard.versions(doi)):
            return True
    return False
