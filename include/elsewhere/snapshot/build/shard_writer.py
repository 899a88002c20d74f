"""Writes one shard in a hidden folder, and makes it appear whole by renaming that folder."""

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
from elsewhere.services.crossref_record import (
    FETCHED_ON,
    FIELDS,
    first_text,
    objects,
    parse_work,
    registered_on,
    titles_of,
)
from elsewhere.services.source import is_cochrane_review
from elsewhere.snapshot.index.manifests import FORMAT, MANIFEST, Manifest
from elsewhere.snapshot.index.postings import MOST_RECORDS, PostingsWriter
from elsewhere.snapshot.index.record_blocks import Record, RecordBlocksWriter
from elsewhere.snapshot.index.registrations import distinct_days
from elsewhere.snapshot.index.search_keys import doi_key, record_keys
from elsewhere.snapshot.index.shard import INDEXED_TYPES, TRAITS_FILE, KeyedShard
from elsewhere.text.notices import announced_updates

_TRAITS_ROW = Struct("<IBf")  # one row of the shard's TRAITS
_TYPE_PLACES = {name: place for place, name in enumerate(INDEXED_TYPES)}
_NOT_A_PAPER = len(INDEXED_TYPES)  # the place of every other type
_INDEXED_NAMES = 30
_STORED_FIELDS = frozenset([*FIELDS, FETCHED_ON])
_STORED_AUTHOR_FIELDS = frozenset({"family", "given", "name", "ORCID"})


def trimmed(record: dict[str, Any], batch_id: str, position: int) -> Record:
    """Returns a Crossref record as it is stored: only the fields that are used, with its batch and its place in it."""
    stored = {name: value for name, value in record.items() if name in _STORED_FIELDS}
    stored["DOI"] = record["DOI"].strip().lower()
    stored["batch"] = batch_id
    stored["position"] = position
    if "assertion" in stored:
        assertions = trimmed_assertions(stored.pop("assertion"))
        if assertions:
            stored["assertion"] = assertions
    authors = objects(record.get("author"))
    for place, author in enumerate(authors):
        if not author.keys() <= _STORED_AUTHOR_FIELDS:
            authors[place] = {name: author[name] for name in author if name in _STORED_AUTHOR_FIELDS}
    stored["author"] = authors
    return stored


def _type_place(record: Record) -> int:
    """Returns the place of the type under which a record is searched for. A Cochrane review counts as an article."""
    name = str(record.get("type") or "other")
    if name in _TYPE_PLACES:
        return _TYPE_PLACES[name]
    if is_cochrane_review(name, record["DOI"], first_text(record.get("container-title"))):
        return _TYPE_PLACES["journal-article"]
    return _NOT_A_PAPER


def _brevity(length: int, doi: str) -> float:
    """Returns the factor for the score of a record with this many words and names.

    A short record is the better match for the same keys. A small part comes from the DOI, so that ties are settled
    alike in any shard.
    """
    shortness = 120 / (30 + min(length, 90))  # from 4 down to 1
    tie_break = zlib.crc32(doi.encode()) / 2**32 / 100
    return shortness + tie_break


def _text_keys(record: Record) -> tuple[list[int], int]:
    """Returns the keys of a record's titles and authors, and its length in words and names."""
    authors = record["author"][:_INDEXED_NAMES]
    families = [str(author.get("family") or author.get("name") or "") for author in authors]
    return record_keys(titles_of(record), families)


def _make_durable(path: Path) -> None:
    """Flushes a file to the disk, or a power cut could leave a shard that has appeared with empty files."""
    with path.open("rb") as file:
        os.fsync(file.fileno())


class ShardWriter:
    """Writes a shard's files. Add its records, then `finish`, and then `publish`."""

    def __init__(self, path: Path) -> None:
        self.records = 0  # how many have been added
        self._path = path
        self._postings_count = 0
        self._registration_days: set[str] = set()
        self._notices: defaultdict[str, list[str]] = defaultdict(list)
        self._batch_places: dict[str, int] = {}
        try:
            path.mkdir()
            self._postings = PostingsWriter(path)
            self._stored = RecordBlocksWriter(path)
            self._traits = (path / TRAITS_FILE).open("wb")
        except OSError as error:
            raise self._unwritable(error) from None

    def add(self, record: Record) -> None:
        """Adds a `trimmed` record. One that is not a paper can be fetched by its DOI, but no search finds it."""
        if self.records == MOST_RECORDS:
            raise ElsewhereError(f"One data file holds over {MOST_RECORDS:,} records. Split it, and index the parts.")
        doi = record["DOI"]
        type_place = _type_place(record)
        keys, length = ([], 0) if type_place == _NOT_A_PAPER else _text_keys(record)
        keys.append(doi_key(doi))
        traits = _TRAITS_ROW.pack(self._batch_place(record["batch"]), type_place, _brevity(length, doi))
        try:
            self._postings.add(keys)
            self._stored.add(record)
            self._traits.write(traits)
        except OSError as error:
            raise self._unwritable(error) from None
        self._note_for_manifest(record)

    def add_from(self, shard: KeyedShard, judged: Iterable[tuple[Record, bool]]) -> None:
        """Copies records from another shard. `judged` gives each of its records in turn, with whether to keep it.

        Their keys and traits are copied too, and not worked out again, which saves most of the time. Only a paper
        that an earlier release left without keys is added afresh.
        """
        is_kept = np.zeros(shard.size, bool)
        new_batch_places = np.array([self._batch_place(batch_id) for batch_id in shard.manifest["batch_ids"]], int)
        lacks_keys = shard.traits["type"] == _NOT_A_PAPER
        overlooked = []
        try:
            for number, (record, is_wanted) in enumerate(judged):
                if is_wanted and lacks_keys[number] and _type_place(record) != _NOT_A_PAPER:
                    overlooked.append(record)
                elif is_wanted:
                    is_kept[number] = True
                    self._stored.add(record)
                    self._note_for_manifest(record)
            traits = shard.traits[is_kept]
            traits["batch"] = new_batch_places[traits["batch"]]
            self._traits.write(traits.tobytes())
            self._postings.add_from(shard.postings, is_kept)
        except OSError as error:
            raise self._unwritable(error) from None
        for record in overlooked:
            self.add(record)

    def finish(self) -> None:
        """Completes all files but the manifest. This is slow, and needs no lock, so it is apart from `publish`."""
        try:
            self._postings_count = self._postings.finish()
            self._stored.finish()
            self._traits.close()
            for file in self._path.iterdir():
                _make_durable(file)
        except OSError as error:
            raise self._unwritable(error) from None

    def publish(self, name: str, origin: Manifest) -> None:
        """Writes the manifest, with the keys of `origin` added, and makes the shard appear under this name."""
        contents = {
            "format": FORMAT,
            "records": self.records,
            "postings": self._postings_count,
            "batch_ids": list(self._batch_places),
            "registered": distinct_days(self._registration_days),
            "notices": self._notices,
        }
        try:
            (self._path / MANIFEST).write_text(json.dumps(contents | origin))
            _make_durable(self._path / MANIFEST)
            self._path.rename(self._path.with_name(name))
        except OSError as error:
            raise self._unwritable(error) from None

    def close(self) -> None:
        for close in (self._stored.close, self._traits.close):
            with suppress(OSError):  # a full disk, which has been reported
                close()

    def _batch_place(self, batch_id: str) -> int:
        """Returns a batch's place in this shard's `batch_ids`, where a new one is added at the end."""
        return self._batch_places.setdefault(batch_id, len(self._batch_places))

    def _note_for_manifest(self, record: Record) -> None:
        self.records += 1
        self._registration_days.add(registered_on(record))
        if "update-to" in record:
            for updated_doi in announced_updates(parse_work(record)):
                self._notices[updated_doi].append(record["DOI"])

    def _unwritable(self, error: Exception) -> ElsewhereError:
        return ElsewhereError(f"The snapshot in {self._path.parent} cannot be written ({error}). Free some space.")


@contextmanager
def writing_shard(folder: Path, working_name: str) -> Iterator[ShardWriter]:
    """Gives a writer for a new shard, which leaves nothing behind unless it is published within the block.

    The caller holds a lock for `working_name`, so whatever lies under that name was left by a killed run.
    """
    path = folder / f".{working_name}"
    shutil.rmtree(path, ignore_errors=True)
    writer = ShardWriter(path)
    try:
        yield writer
    finally:
        writer.close()
        shutil.rmtree(path, ignore_errors=True)
