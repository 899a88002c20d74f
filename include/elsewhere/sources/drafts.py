"""Write one shard out of sight, and make it appear whole."""

import json
import shutil
import zlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import orjson
import tantivy

from elsewhere.errors import ElsewhereError
from elsewhere.sources.assertions import trimmed_assertions
from elsewhere.sources.crossref_record import FETCHED_ON, FIELDS, objects, parse_work, registered_on, titles_of
from elsewhere.sources.manifests import FORMAT, MANIFEST, Manifest
from elsewhere.sources.registrations import distinct_days
from elsewhere.sources.search_keys import record_keys
from elsewhere.sources.shard import SCHEMA, Record
from elsewhere.sources.source import PAPER_TYPES

_WRITER_MEMORY = 384 * 2**20  # each time it fills makes a segment, and each segment adds to every search
_AT_ONCE = 500  # records; waking the writer's thread for each one costs a fifth of the time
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
    factor = 120 / (30 + min(length, 90)) + zlib.crc32(doi.encode()) / 2**32 / 100
    return float(2**factor - 2)  # tantivy multiplies a score by log2(2 + this)


def _document(record: Record) -> tantivy.Document:
    document, kind = tantivy.Document(), record.get("type") or "other"
    document.add_text("doi", record["DOI"])
    if kind in PAPER_TYPES:
        authors = record["author"][:_INDEXED_NAMES]
        families = [str(author.get("family") or author.get("name") or "") for author in authors]
        keys, length = record_keys(titles_of(record), families)
        document.add_text("text", " ".join(keys))
        document.add_text("type", kind)
        document.add_text("batch", record["batch"])
        document.add_float("brevity", _brevity(length, record["DOI"]))
    document.add_bytes("record", orjson.dumps(record))
    return document


class Draft:
    def __init__(self, path: Path) -> None:
        self.records = 0
        self._waiting: list[Record] = []
        self._path, self._days, self._notices = path, set[str](), defaultdict[str, list[str]](list)
        try:
            path.mkdir()
            self._writer = tantivy.Index(SCHEMA, str(path)).writer(_WRITER_MEMORY, 1)
        except (OSError, ValueError) as error:
            raise self._unwritable(error) from None

    def _unwritable(self, error: Exception) -> ElsewhereError:
        return ElsewhereError(f"The snapshot in {self._path.parent} cannot be written ({error}). Free some space.")

    def add(self, record: Record) -> None:
        self._waiting.append(record)
        self.records += 1
        if len(self._waiting) == _AT_ONCE:
            self._write_waiting()

    def _write_waiting(self) -> None:
        records, self._waiting = self._waiting, []
        documents = list(map(_document, records))
        try:
            for document in documents:
                self._writer.add_document(document)
        except ValueError as error:  # how tantivy reports a full disk
            raise self._unwritable(error) from None
        self._days.update(map(registered_on, records))
        for notice in (parse_work(record) for record in records if "update-to" in record):
            for doi in notice.updated_dois:
                self._notices[doi].append(notice.doi)

    def finish(self) -> None:
        """The slow part of publishing, for which nobody need hold a lock."""
        self._write_waiting()
        try:
            self._writer.commit()
            self._writer.wait_merging_threads()
        except ValueError as error:
            raise self._unwritable(error) from None

    def publish(self, name: str, about: Manifest) -> None:
        contents = {"records": self.records, "registered": distinct_days(self._days), "notices": self._notices}
        try:
            (self._path / MANIFEST).write_text(json.dumps({"format": FORMAT} | contents | about))
            self._path.rename(self._path.with_name(name))
        except OSError as error:
            raise self._unwritable(error) from None

    def stop(self) -> None:
        """Or its threads might go on writing into a folder that is being removed."""
        with suppress(ValueError, RuntimeError):
            self._writer.wait_merging_threads()


@contextmanager
def drafting(folder: Path, name: str) -> Iterator[Draft]:
    """The caller holds a lock for this name. What is not published by the end leaves nothing."""
    path = folder / f".{name}"
    shutil.rmtree(path, ignore_errors=True)
    draft = Draft(path)
    try:
        yield draft
    finally:
        draft.stop()
        shutil.rmtree(path, ignore_errors=True)
