"""A home's files, on a disk or in an object store. Every write appears whole or not at all."""

import json
import os
import shutil
import stat
import time
import uuid
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from tempfile import gettempdir
from typing import IO, Any

import fsspec
import pyarrow as pa
from filelock import FileLock
from fsspec.implementations.local import LocalFileSystem

from elsewhere.errors import InputError
from elsewhere.settings import Settings
from elsewhere.store.leases import lease

_NOTE_FORMAT = 1
_CLOSED = 0o750
_ABANDONED = 24 * 3600


def stamp() -> str:
    """A unique name that sorts by time."""
    return f"{datetime.now(UTC):%Y%m%dT%H%M%S.%f}-{uuid.uuid4().hex[:8]}"


def moment(stamped: str) -> datetime:
    return datetime.strptime(stamped[:15], "%Y%m%dT%H%M%S").replace(tzinfo=UTC)


def exact_moment(stamped: str) -> datetime:
    return datetime.strptime(stamped[:22], "%Y%m%dT%H%M%S.%f").replace(tzinfo=UTC)


def later_release(what: str) -> InputError:
    return InputError(f"{what} was written by a later release of Elsewhere. Upgrade to read it.")


class Home:
    """Paths are relative to the home, with forward slashes."""

    def __init__(self, url: str, area: str = "") -> None:
        self.url, self.area = f"{url}/{area}" if area else url, area
        try:
            # No listing cache: other workers write here too.
            self._files, self._top = fsspec.url_to_fs(url, use_listings_cache=False)
        except (ImportError, ValueError):
            raise InputError(f"{url} cannot be a home. Give a folder, or install s3fs and give an s3:// URL.") from None
        self.is_local = isinstance(self._files, LocalFileSystem)
        self._root = f"{self._top}/{area}" if area else self._top
        if self.is_local and os.path.isfile(self._top):
            raise InputError(f"{url} is a file. Set ELSEWHERE_HOME (or --home) to a folder.")

    @classmethod
    def of(cls, settings: Settings) -> "Home":
        return cls(settings.home, settings.area)

    def _full(self, path: str) -> str:
        return f"{self._root}/{path}"

    def make_folder(self, folder: str) -> None:
        """Closed to other accounts at every level, since the user may have made the home itself."""
        if self.is_local and not os.path.isdir(self._full(folder)):
            path = Path(self._top)
            path.mkdir(_CLOSED, parents=True, exist_ok=True)
            for name in filter(None, f"{self.area}/{folder}".split("/")):
                path /= name
                path.mkdir(_CLOSED, exist_ok=True)

    def close_to_others(self) -> None:
        """A folder that many accounts share, such as /tmp, is left as it is."""
        with suppress(FileNotFoundError, PermissionError):
            if self.is_local and not (mode := os.stat(self._top).st_mode) & stat.S_ISVTX:
                os.chmod(self._top, stat.S_IMODE(mode) & ~stat.S_IRWXO)

    def exists(self, path: str) -> bool:
        return bool(self._files.exists(self._full(path)))

    def sizes(self, folder: str) -> dict[str, int]:
        """The files directly in a folder, in order of name."""
        found: dict[str, int] = {}
        if self.is_local:  # fsspec's listing fails as a whole if one file vanishes meanwhile
            with suppress(FileNotFoundError):
                for entry in os.scandir(self._full(folder)):
                    with suppress(FileNotFoundError):
                        found |= {entry.name: entry.stat().st_size} if entry.is_file() else {}
        else:
            try:
                entries = self._files.ls(self._full(folder), detail=True)
            except FileNotFoundError:
                entries = []
            found = {e["name"].rpartition("/")[2]: e["size"] for e in entries if e["type"] == "file"}
        return {name: found[name] for name in sorted(found) if name}

    def walk(self, folder: str) -> list[str]:
        """The paths of all files under a folder, at any depth."""
        start = len(self._full(""))
        return sorted(path[start:] for path in self._files.find(self._full(folder)))

    def modified(self, path: str) -> datetime:
        when: datetime = self._files.modified(self._full(path))
        return when

    def open(self, path: str) -> IO[bytes] | pa.OSFile:
        if self.is_local:
            return pa.OSFile(self._full(path))  # Arrow's own kind of file, which its threads read without Python
        file: IO[bytes] = self._files.open(self._full(path), "rb", block_size=4 * 2**20)
        return file

    def read(self, path: str) -> bytes:
        return bytes(self._files.cat_file(self._full(path)))

    @contextmanager
    def draft(self) -> Iterator[Path]:
        """A local file to fill and then `put`. It is on the home's own disk, so that putting it is a rename."""
        self.make_folder(".drafts")
        path = Path(self._full(".drafts") if self.is_local else gettempdir(), f"elsewhere-{uuid.uuid4().hex}")
        try:
            yield path
        finally:
            path.unlink(missing_ok=True)

    def put(self, draft: Path, path: str) -> None:
        if not self.is_local:
            self._files.put_file(str(draft), self._full(path))
            return
        self.make_folder(path.rpartition("/")[0])
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        draft.replace(self._full(path))

    def write(self, path: str, data: bytes) -> None:
        with self.draft() as draft:
            draft.write_bytes(data)
            self.put(draft, path)

    def move(self, path: str, to: str) -> None:
        self.make_folder(to.rpartition("/")[0])
        # Not fsspec's `mv`, which reads brackets in a user's file name as a pattern.
        if self.is_local:
            os.replace(self._full(path), self._full(to))
        else:
            self._files.cp_file(self._full(path), self._full(to))
            self.remove(path)

    def copy(self, path: str, to: str) -> None:
        """On a disk it is a second name for the same file, which is safe because no file is changed in place."""
        self.make_folder(to.rpartition("/")[0])
        if self.is_local:
            with suppress(OSError):  # not every file system has hard links
                os.link(self._full(path), self._full(to))
                return
        self._files.cp_file(self._full(path), self._full(to))

    def remove(self, path: str) -> None:
        with suppress(FileNotFoundError):
            self._files.rm_file(self._full(path))

    def remove_folder(self, folder: str) -> None:
        for path in self.walk(folder):
            self.remove(path)
        if self.is_local:
            shutil.rmtree(self._full(folder), ignore_errors=True)

    def sweep(self, older_than: float = _ABANDONED) -> None:
        """Remove the drafts of writers that were killed."""
        for name in self.sizes(".drafts"):
            with suppress(FileNotFoundError):
                if time.time() - self.modified(f".drafts/{name}").timestamp() > older_than:
                    self.remove(f".drafts/{name}")

    def note(self, path: str) -> dict[str, Any]:
        """A small JSON document; empty if there is none."""
        try:
            note = dict(json.loads(self.read(path)))
        except FileNotFoundError:
            return {}
        if note.pop("format") > _NOTE_FORMAT:
            raise later_release(f"{self.url}/{path}")
        return note

    def write_note(self, path: str, note: dict[str, Any]) -> None:
        self.write(path, json.dumps({"format": _NOTE_FORMAT, **note}, indent=1).encode())

    def lock(self, name: str) -> AbstractContextManager[object]:
        """Waits for its turn. A killed holder lets go: at once on a disk, within a minute in an object store."""
        if not self.is_local:
            return lease(self._files, self._full(f".locks/{name}"))
        self.make_folder(".locks")
        return FileLock(self._full(f".locks/{name}"))
