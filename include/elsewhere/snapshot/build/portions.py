"""Works out which portions of some data files the snapshot does not hold yet.

A portion is a file, or a slice of an archive, perhaps limited to some years. Files are known by a fingerprint of their
content, so one that is moved or renamed is not indexed again.
"""

import hashlib
import json
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from elsewhere.errors import InputError
from elsewhere.records import digest
from elsewhere.services.crossref_record import published_or_registered
from elsewhere.snapshot.build.data_files import GZIP_START, is_archive, is_gzipped
from elsewhere.snapshot.index.manifests import PLANS, Batch, folder_lock
from elsewhere.snapshot.index.names import FileKey

SLICE = 2**28  # bytes of a plain archive, which can be entered anywhere and so be shared among workers
_FINGERPRINTED_END = 2**16  # bytes at each end of a gzip file


class Portion(NamedTuple):
    """Says what to read of one file. Plans store these fields under their names."""

    path: str
    size: int = 0  # bytes
    # Of an archive, the data files that begin between these two offsets.
    start: int = 0
    end: int = sys.maxsize
    is_stream: bool = False  # a gzipped archive, which can only be read from its beginning
    from_year: int = 0  # older records are skipped
    # Where a file is indexed again for the years that were skipped:
    before_year: int = 0  # the records from this year on are in the snapshot already
    place: int = 0  # their batch's place in the order, which the older records share so that they hide nothing newer

    def wants(self, record: dict[str, Any]) -> bool:
        """Tells whether a record lies within the portion's years. One without a date counts as recent."""
        if not self.from_year and not self.before_year:
            return True
        published = published_or_registered(record)
        year = int(published[:4]) if published else sys.maxsize
        if self.before_year and year >= self.before_year:
            return False
        return year >= self.from_year


Portions = dict[str, Portion]  # by the `FileKey` that each will have in a manifest


class _Held(NamedTuple):
    """Says how much of a file or a slice the snapshot holds."""

    from_year: int  # 0 for all years
    place: int  # of its batch, in the order of batches


def _fingerprint(file: Path) -> str:
    """Returns a digest of a file's content. A gzip file ends in its own checksum, so only its ends are read."""
    try:
        with file.open("rb") as data:
            head = data.read(_FINGERPRINTED_END)
            if not head.startswith(GZIP_START):
                return digest(head, hashlib.file_digest(data, "sha256").hexdigest())
            size = file.stat().st_size
            data.seek(max(size - _FINGERPRINTED_END, 0))
            tail = data.read()
            return digest(size, hashlib.sha256(head + tail).hexdigest())
    except OSError as error:
        raise InputError(f"{file} cannot be read ({error.strerror}). Check its permissions.") from None


def fingerprints(folder: Path, files: list[Path]) -> dict[str, Path]:
    """Returns the files by their fingerprints. The snapshot remembers each for as long as its file is untouched."""
    note = folder / PLANS / "fingerprints"
    remembered = {}
    by_fingerprint = {}
    with folder_lock(folder, "fingerprints.lock"):
        with suppress(OSError, ValueError):
            remembered = json.loads(note.read_text())
        for file in files:
            path = str(file.absolute())
            status = file.stat()
            state = [status.st_size, status.st_mtime_ns, status.st_ctime_ns]
            if remembered.get(path, {}).get("state") != state:
                remembered[path] = {"state": state, "fingerprint": _fingerprint(file)}
            by_fingerprint[remembered[path]["fingerprint"]] = file
        note.write_text(json.dumps(remembered))
    return by_fingerprint


def _cut_into_portions(fingerprint: str, file: Path) -> dict[str, Portion]:
    """Returns a file's portions by their own fingerprints. Only a plain archive has more than one."""
    whole = Portion(str(file.absolute()), file.stat().st_size)
    if not is_archive(file):
        return {fingerprint: whole}
    if is_gzipped(file):
        return {fingerprint: whole._replace(is_stream=True)}
    slices = {}
    for start in range(0, max(whole.size, 1), SLICE):  # an empty archive has one too, so that it is reported
        size = min(SLICE, whole.size - start)
        slices[digest(fingerprint, start)] = whole._replace(size=size, start=start, end=start + SLICE)
    return slices


def _held_portions(batches: list[Batch]) -> dict[str, _Held]:
    """Returns, by fingerprint, how much the snapshot holds of each portion that has been read to its end."""
    held: dict[str, _Held] = {}
    for batch in batches:
        for key in map(FileKey.parse, batch["files"]):
            if not key.until:
                in_this_batch = _Held(key.from_year, place=batch["order"][0])
                held[key.fingerprint] = min(held.get(key.fingerprint, in_this_batch), in_this_batch)
    return held


def missing_portions(files: dict[str, Path], batches: list[Batch], from_year: int) -> Portions:
    """Returns what must be read of these files for the snapshot to hold all their records from this year on."""
    held_portions = _held_portions(batches)
    missing = {}
    for file_fingerprint, file in files.items():
        for fingerprint, portion in _cut_into_portions(file_fingerprint, file).items():
            key = str(FileKey(fingerprint, from_year))
            held = held_portions.get(fingerprint)
            if held is None:
                missing[key] = portion._replace(from_year=from_year)
            elif from_year < held.from_year:
                missing[key] = portion._replace(from_year=from_year, before_year=held.from_year, place=held.place)
    return missing
