"""Finds and reads Crossref's bulk files: JSON Lines or `{"items": [...]}`, gzipped or not, loose or in a tar."""

import gzip
import sys
import tarfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from io import BufferedIOBase, BufferedReader
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple, Self, cast

import orjson

from elsewhere.errors import InputError

GZIP_START = b"\x1f\x8b"
_DATA_ENDINGS = (".json", ".jsonl", ".ndjson")
_ARCHIVE_ENDINGS = (".tar", ".tar.gz", ".tgz")
_TAR_SIGNATURE = b"ustar"
_TAR_SIGNATURE_OFFSET = 257
_BYTE_ORDER_MARK = b"\xef\xbb\xbf"
_READ_ERRORS = (OSError, EOFError, zlib.error, tarfile.TarError)

Records = Iterator[dict[str, Any]]
Complain = Callable[[str], None]  # is told of each line that is left out


class Member(NamedTuple):
    """Holds one data file of an archive. Its records must be read before the next member is taken."""

    offset: int  # among the archive's unzipped bytes
    records: Records


def _is_named_as_data(file: Path) -> bool:
    return not file.name.startswith(".") and file.name.removesuffix(".gz").endswith(_DATA_ENDINGS)


def _is_named_as_archive(file: Path) -> bool:
    return file.name.endswith(_ARCHIVE_ENDINGS)


def _unreadable(name: object, error: Exception) -> InputError:
    return InputError(f"{name} cannot be read ({error}). Download it again, then repeat the command.")


@contextmanager
def _opened(file: Path) -> Iterator[BufferedReader]:
    """Opens a file, and turns any error in reading it within the block into one that names it."""
    try:
        with file.open("rb") as raw:
            yield raw
    except _READ_ERRORS as error:
        raise _unreadable(file, error) from None


def _unzipped(raw: BufferedReader) -> BufferedIOBase:
    """Returns a stream of a file's content, unzipped if it is gzipped."""
    return gzip.GzipFile(fileobj=raw) if raw.peek(2).startswith(GZIP_START) else raw


def is_archive(file: Path) -> bool:
    """Tells whether a file is a tar archive: by its ending, or by its content if a download has lost its name."""
    if _is_named_as_data(file):
        return False
    if _is_named_as_archive(file):
        return True
    with _opened(file) as raw:
        head = _unzipped(raw).read(_TAR_SIGNATURE_OFFSET + len(_TAR_SIGNATURE))
    return head[_TAR_SIGNATURE_OFFSET:] == _TAR_SIGNATURE


def is_gzipped(file: Path) -> bool:
    with _opened(file) as raw:
        return raw.read(2) == GZIP_START


def _is_unpacked(archive: Path) -> bool:
    """Tells whether an archive's first data file lies beside it."""
    with suppress(*_READ_ERRORS), tarfile.open(archive) as members:
        for member in members:
            if _is_named_as_data(Path(member.name)):
                return (archive.parent / member.name).is_file()
    return False


def _is_to_be_read(file: Path) -> bool:
    if _is_named_as_archive(file):
        return not _is_unpacked(file)
    return _is_named_as_data(file)


def data_files(path: Path) -> list[Path]:
    """Returns the file at this path, or the data files and archives in and below that folder, in their order."""
    if not path.exists():
        raise InputError(f"{path} does not exist. Give a Crossref data file, or a folder of them.")
    if path.is_file():
        return [path]
    files = [file for file in path.rglob("[!.]*") if file.is_file() and _is_to_be_read(file)]
    if not files:
        raise InputError(f"{path} holds no .json, .jsonl, .gz or .tar data files. Give the folder that does.")
    return sorted(files, key=lambda file: (file.parent, len(file.name), file.name))  # 2.jsonl before 10.jsonl


def _documents(stream: BufferedIOBase) -> Iterable[bytes]:
    """Returns a file's JSON documents: its lines, or all of it if its first line leaves a bracket open."""
    first_line = stream.readline().removeprefix(_BYTE_ORDER_MARK)
    if first_line.strip().endswith((b"{", b"[")):
        return [first_line + stream.read()]
    return chain([first_line], stream)


def _values_in(document: bytes) -> list[Any]:
    """Returns what should be the records of a document: one record, a list, `items`, or a reply of the API.

    Broken JSON gives one None, so that it is reported like any other value that is no record.
    """
    try:
        value = orjson.loads(document)
    except ValueError:
        return [None] if document.strip() else []
    if isinstance(value, dict) and "DOI" not in value:
        value = value.get("message", value)
        if isinstance(value, dict):
            value = value.get("items", value)
    return value if isinstance(value, list) else [value]


def _read_data(raw: BufferedReader, name: str, complain: Complain) -> Records:
    try:
        for line_number, document in enumerate(_documents(_unzipped(raw)), 1):
            for value in _values_in(document):
                if isinstance(value, dict) and isinstance(value.get("DOI"), str):
                    yield value
                else:
                    complain(f"{name}, line {line_number}: not a Crossref record, so left out")
    except _READ_ERRORS as error:
        raise _unreadable(name, error) from None


def read_records(file: Path, complain: Complain) -> Records:
    """Yields every record with a DOI in a data file. A bad line goes to `complain`; a bad file raises InputError."""
    with _opened(file) as raw:
        yield from _read_data(raw, str(file), complain)


class _CheckedHeader(tarfile.TarInfo):
    """Raises for a damaged or missing header, which tarfile would otherwise take for the archive's end."""

    @classmethod
    def fromtarfile(cls, archive: tarfile.TarFile) -> Self:
        try:
            return super().fromtarfile(archive)
        except tarfile.EOFHeaderError:  # type: ignore[attr-defined]  # the true end
            raise
        except tarfile.HeaderError as error:
            raise tarfile.ReadError(str(error)) from None


def read_archive(file: Path, complain: Complain, start: int = 0, end: int = sys.maxsize) -> Iterator[Member]:
    """Yields each data file that begins in this range of an archive's unzipped bytes."""
    with (
        _opened(file) as raw,
        _unzipped(raw) as stream,
        tarfile.open(fileobj=stream, mode="r:", tarinfo=_CheckedHeader) as archive,
    ):
        while header := archive.next():
            archive.members.clear()  # type: ignore[attr-defined]  # it would keep every header
            if header.offset >= end:
                return
            if header.offset >= start and header.isfile() and _is_named_as_data(Path(header.name)):
                content = cast(BufferedReader, archive.extractfile(header))
                yield Member(header.offset, _read_data(content, f"{header.name} in {file}", complain))
        while stream.read(2**20):  # gzip checks its sum at the very end
            pass
