"""What is still to be read of some data files. A portion is a file, or a slice of an archive, within some years."""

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

SLICE = 2**28  # bytes of a plain archive, which can be entered anywhere and so be shared among workers
_FROM_YEAR = " from "  # in the mark of a portion whose older records were skipped


class Portion(NamedTuple):
    path: str
    size: int = 0
    start: int = 0
    end: int = sys.maxsize
    is_stream: bool = False  # a gzipped archive, which can only be read from its beginning
    from_year: int = 0
    before_year: int = 0  # the rest is in the snapshot already
    place: int = 0  # which that rest has in the order of batches

    def wants(self, record: dict[str, Any]) -> bool:
        """A record without a date counts as recent."""
        if not self.from_year and not self.before_year:
            return True
        year = int(published_or_registered(record)[:4] or sys.maxsize)
        return year >= self.from_year and (not self.before_year or year < self.before_year)


def _fingerprint(file: Path) -> str:
    """Tells files apart wherever they lie. A gzip file ends in its checksum, so only others are read whole."""
    try:
        with file.open("rb") as data:
            head, size = data.read(2**16), file.stat().st_size
            if not head.startswith(GZIP_START):
                return digest(head, hashlib.file_digest(data, "sha256").hexdigest())
            data.seek(max(size - 2**16, 0))
            return digest(size, hashlib.sha256(head + data.read()).hexdigest())
    except OSError as error:
        raise InputError(f"{file} cannot be read ({error.strerror}). Check its permissions.") from None


def fingerprints(folder: Path, files: list[Path]) -> dict[str, Path]:
    """The files by fingerprint. The snapshot remembers each, for as long as its file is untouched."""
    note, known, found = folder / PLANS / "fingerprints", {}, {}
    with folder_lock(folder, "fingerprints.lock"):
        with suppress(OSError, ValueError):
            known = json.loads(note.read_text())
        for file in files:
            status, name = file.stat(), str(file.absolute())
            state = [status.st_size, status.st_mtime_ns, status.st_ctime_ns]
            if known.get(name, {}).get("state") != state:
                known[name] = {"state": state, "fingerprint": _fingerprint(file)}
            found[known[name]["fingerprint"]] = file
        note.write_text(json.dumps(known))
    return found


def _whole_portions(fingerprint: str, file: Path) -> dict[str, Portion]:
    whole = Portion(str(file.absolute()), file.stat().st_size)
    if not is_archive(file):
        return {fingerprint: whole}
    if is_gzipped(file):
        return {fingerprint: whole._replace(is_stream=True)}
    return {
        digest(fingerprint, start): whole._replace(size=min(SLICE, whole.size - start), start=start, end=start + SLICE)
        for start in range(0, whole.size or 1, SLICE)
    }


def _held(batches: list[Batch]) -> dict[str, tuple[int, int]]:
    """By the mark of a whole portion: the first year that is indexed, which is 0 for all, and its batch's place."""
    held: dict[str, tuple[int, int]] = {}
    for batch in batches:
        for mark in batch["files"]:
            whole, _, year = mark.partition(_FROM_YEAR)
            entry = int(year or 0), batch["order"][0]
            held[whole] = min(held.get(whole, entry), entry)
    return held


def missing_portions(files: dict[str, Path], batches: list[Batch], from_year: int) -> dict[str, Portion]:
    """By the mark that each will have in a manifest."""
    held, missing = _held(batches), {}
    for fingerprint, file in files.items():
        for whole, portion in _whole_portions(fingerprint, file).items():
            first_year, place = held.get(whole, (0, 0))
            if whole not in held or from_year < first_year:
                mark = f"{whole}{_FROM_YEAR}{from_year}" if from_year else whole
                missing[mark] = portion._replace(from_year=from_year, before_year=first_year, place=place)
    return missing
