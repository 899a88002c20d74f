"""Crossref's bulk files: JSON Lines or `{"items": [...]}`, gzipped or not, loose or in a tar archive."""

import gzip
import sys
import tarfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from io import BufferedIOBase, BufferedReader
from itertools import chain
from pathlib import Path
from typing import Any, Self, cast

import orjson

from elsewhere.errors import InputError

_ENDINGS = (".json", ".jsonl", ".ndjson")
_ARCHIVE_ENDINGS = (".tar", ".tar.gz", ".tgz")
GZIP_START = b"\x1f\x8b"
Records = Iterator[dict[str, Any]]
Complain = Callable[[str], None]


def _is_data(file: Path) -> bool:
    return not file.name.startswith(".") and file.name.removesuffix(".gz").endswith(_ENDINGS)


def _unzipped(raw: BufferedReader) -> BufferedIOBase:
    return gzip.GzipFile(fileobj=raw) if raw.peek(2)[:2] == GZIP_START else raw


@contextmanager
def _opened(file: Path) -> Iterator[BufferedReader]:
    try:
        with file.open("rb") as raw:
            yield raw
    except (OSError, EOFError, zlib.error, tarfile.TarError) as error:
        raise _unreadable(file, error) from None


def _unreadable(name: object, error: Exception) -> InputError:
    return InputError(f"{name} cannot be read ({error}). Download it again, then repeat the command.")


def is_archive(file: Path) -> bool:
    """A download may have lost its name, so one that is not named as data is told by its content."""
    if _is_data(file) or file.name.endswith(_ARCHIVE_ENDINGS):
        return not _is_data(file)
    with _opened(file) as raw:
        return _unzipped(raw).read(262)[257:] == b"ustar"


def is_gzipped(file: Path) -> bool:
    with _opened(file) as raw:
        return raw.read(2) == GZIP_START


def _is_unpacked(archive: Path) -> bool:
    """Whether its first data file lies beside it."""
    with suppress(OSError, EOFError, zlib.error, tarfile.TarError), tarfile.open(archive) as members:
        return next(((archive.parent / one.name).is_file() for one in members if _is_data(Path(one.name))), False)
    return False


def data_files(path: Path) -> list[Path]:
    if not path.exists():
        raise InputError(f"{path} does not exist. Give a Crossref data file, or a folder of them.")
    if path.is_file():
        return [path]
    files = [
        file
        for file in path.rglob("[!.]*")
        if file.is_file() and (_is_data(file) or (file.name.endswith(_ARCHIVE_ENDINGS) and not _is_unpacked(file)))
    ]
    if not files:
        raise InputError(f"{path} holds no .json, .jsonl, .gz or .tar data files. Give the folder that does.")
    return sorted(files, key=lambda file: (file.parent, len(file.name), file.name))  # 2.jsonl before 10.jsonl


def _records_in(value: object) -> list[Any]:
    if isinstance(value, dict) and "DOI" not in value:
        value = value.get("message", value)
        if isinstance(value, dict):
            value = value.get("items", value)
    return value if isinstance(value, list) else [value]


def _read(raw: BufferedReader, name: str, complain: Complain) -> Records:
    try:
        lines = _unzipped(raw)
        first = lines.readline().removeprefix(b"\xef\xbb\xbf")
        is_one_document = first.strip().endswith((b"{", b"["))
        for number, line in enumerate([first + lines.read()] if is_one_document else chain([first], lines), 1):
            try:
                records = _records_in(orjson.loads(line))
            except ValueError:
                records = [None] if line.strip() else []
            for record in records:
                if isinstance(record, dict) and isinstance(record.get("DOI"), str):
                    yield record
                else:
                    complain(f"{name}, line {number}: not a Crossref record, so left out")
    except (OSError, EOFError, zlib.error, tarfile.TarError) as error:
        raise _unreadable(name, error) from None


def read_records(file: Path, complain: Complain) -> Records:
    """Every record with a DOI. A bad line is passed to `complain`; a bad file raises."""
    with _opened(file) as raw:
        yield from _read(raw, str(file), complain)


class _CheckedHeader(tarfile.TarInfo):
    """Left alone, tarfile takes a damaged or missing header for the archive's end."""

    @classmethod
    def fromtarfile(cls, archive: tarfile.TarFile) -> Self:
        try:
            return super().fromtarfile(archive)
        except tarfile.HeaderError as error:
            if type(error).__name__ == "EOFHeaderError":
                raise
            raise tarfile.ReadError(str(error)) from None


def read_archive(
    file: Path, complain: Complain, start: int = 0, end: int = sys.maxsize
) -> Iterator[tuple[int, Records]]:
    """The offset and the records of each data file that begins in this range of the archive's unzipped bytes."""
    with (
        _opened(file) as raw,
        _unzipped(raw) as stream,
        tarfile.open(fileobj=stream, mode="r:", tarinfo=_CheckedHeader) as archive,
    ):
        while member := archive.next():
            archive.members.clear()  # type: ignore[attr-defined]  # it would keep every header
            if member.offset >= end:
                return
            if member.offset >= start and member.isfile() and _is_data(Path(member.name)):
                content = cast(BufferedReader, archive.extractfile(member))
                yield member.offset, _read(content, f"{member.name} in {file}", complain)
        while stream.read(2**20):  # gzip checks its sum at the very end
            pass
