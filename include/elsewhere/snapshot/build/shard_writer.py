"""Write one shard out of sight, and make it appear whole."""

import json
import os
import shutil
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from struct import Struct
from typing import Any

import numpy as np

from elsewhere.errors import ElsewhereError
from elsewhere.services.assertions import trimmed_assertions
from elsewhere.services.crossref_record import FETCHED_ON, FIELDS, objects, parse_work, registered_on, titles_of
from elsewhere.services.source import PAPER_TYPES
from elsewhere.snapshot.index.manifests import FORMAT, MANIFEST, Manifest
from elsewhere.snapshot.index.postings import MOST_RECORDS, PostingsWriter
from elsewhere.snapshot.index.record_blocks import Record, RecordBlocksWriter
from elsewhere.snapshot.index.registrations import distinct_days
from elsewhere.snapshot.index.search_keys import doi_key, record_keys
from elsewhere.snapshot.index.shard import TRAITS_FILE, KeyedShard

_TRAITS = Struct("<IBf")  # one row of the shard's TRAITS
_TYPE_PLACES = {kind: place for place, kind in enumerate(PAPER_TYPES)}
_INDEXED_NAMES = 30
_KEPT, _KEPT_OF_AUTHOR = frozenset([*FIELDS, FETCHED_ON]), frozenset({"family", "given", "name", "ORCID"})


def trimmed(record: dict[str, Any], batch: str, position: int) -> Record:
    """As it is stored."""
    kept = {name: value for name, value in record.items() if name in _KEPT}
    kept["DOI"], kept["batch"], kept["position"] = record["DOI"].strip().lower(), batch, position
    if "assertion" in kept and (assertions := trimmed_assertions(kept.pop("assertion"))):
        kept["assertion"] = assertions
    kept["author"] = [
        author if author.keys() <= _KEPT_OF_AUTHOR else {key: author[key] for key in author if key in _KEPT_OF_AUTHOR}
        for author in objects(record.get("author"))
    ]
    return kept


def _brevity(length: int, doi: str) -> float:
    """A short record is the better match for the same keys. Its DOI settles ties alike in any shard."""
    return 120 / (30 + min(length, 90)) + zlib.crc32(doi.encode()) / 2**32 / 100


def _text_keys(record: Record) -> tuple[list[int], int]:
    families = [str(author.get("family") or author.get("name") or "") for author in record["author"][:_INDEXED_NAMES]]
    return record_keys(titles_of(record), families)


class ShardWriter:
    def __init__(self, path: Path) -> None:
        self.records = self._postings_count = 0
        self._path, self._days, self._notices = path, set[str](), defaultdict[str, list[str]](list)
        self._batch_places: dict[str, int] = {}
        try:
            path.mkdir()
            self._postings, self._stored = PostingsWriter(path), RecordBlocksWriter(path)
            self._traits = (path / TRAITS_FILE).open("wb")
        except OSError as error:
            raise self._unwritable(error) from None

    def _unwritable(self, error: Exception) -> ElsewhereError:
        return ElsewhereError(f"The snapshot in {self._path.parent} cannot be written ({error}). Free some space.")

    def add(self, record: Record) -> None:
        if self.records == MOST_RECORDS:
            raise ElsewhereError(f"One data file holds over {MOST_RECORDS:,} records. Split it, and index the parts.")
        doi, kind = record["DOI"], _TYPE_PLACES.get(str(record.get("type") or "other"), len(PAPER_TYPES))
        keys, length = _text_keys(record) if kind < len(PAPER_TYPES) else ([], 0)
        keys.append(doi_key(doi))
        batch = self._batch_places.setdefault(record["batch"], len(self._batch_places))
        try:
            self._postings.add(keys)
            self._stored.add(record)
            self._traits.write(_TRAITS.pack(batch, kind, _brevity(length, doi)))
        except OSError as error:
            raise self._unwritable(error) from None
        self._count(record)

    def add_from(self, shard: KeyedShard, judged: Iterable[tuple[Record, bool]]) -> None:
        """Of each of its records in turn, whether to keep it. Their keys are copied, which saves most of the time."""
        is_kept = np.zeros(shard.size, bool)
        places = [self._batch_places.setdefault(one, len(self._batch_places)) for one in shard.manifest["batch_ids"]]
        try:
            for number, (record, is_wanted) in enumerate(judged):
                if is_wanted:
                    is_kept[number] = True
                    self._stored.add(record)
                    self._count(record)
            traits = shard.traits[is_kept]
            traits["batch"] = np.array(places, int)[traits["batch"]]
            self._traits.write(traits.tobytes())
            self._postings.add_from(shard.postings, is_kept)
        except OSError as error:
            raise self._unwritable(error) from None

    def _count(self, record: Record) -> None:
        self.records += 1
        self._days.add(registered_on(record))
        if "update-to" in record:
            for updated in parse_work(record).updated_dois:
                self._notices[updated].append(record["DOI"])

    def finish(self) -> None:
        """The slow part of publishing, for which nobody need hold a lock."""
        try:
            self._postings_count = self._postings.finish()
            self._stored.finish()
            self._traits.close()
            for file in self._path.iterdir():
                _make_durable(file)
        except OSError as error:
            raise self._unwritable(error) from None

    def publish(self, name: str, about: Manifest) -> None:
        contents = {
            "format": FORMAT,
            "records": self.records,
            "postings": self._postings_count,
            "batch_ids": list(self._batch_places),
            "registered": distinct_days(self._days),
            "notices": self._notices,
        }
        try:
            (self._path / MANIFEST).write_text(json.dumps(contents | about))
            _make_durable(self._path / MANIFEST)
            self._path.rename(self._path.with_name(name))
        except OSError as error:
            raise self._unwritable(error) from None

    def close(self) -> None:
        for close in (self._stored.close, self._traits.close):
            with suppress(OSError):  # a full disk, which has been reported
                close()


def _make_durable(path: Path) -> None:
    """Or a power cut could leave a shard that has appeared with empty files."""
    with path.open("rb") as file:
        os.fsync(file.fileno())


@contextmanager
def writing_shard(folder: Path, name: str) -> Iterator[ShardWriter]:
    """The caller holds a lock for this name. What is not published by the end leaves nothing."""
    path = folder / f".{name}"
    shutil.rmtree(path, ignore_errors=True)
    draft = ShardWriter(path)
    try:
        yield draft
    finally:
        draft.close()
        shutil.rmtree(path, ignore_errors=True)
