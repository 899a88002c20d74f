"""Reads and writes a home's files, on a disk or in an object store. Every write appears whole or not at all."""

import fcntl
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
from fsspec.implementations.local import LocalFileSystem

from elsewhere.errors import InputError
from elsewhere.settings import Settings
from elsewhere.store.areas import MAIN, Area
from elsewhere.store.leases import Lease
from elsewhere.store.locks import Claim, FileClaim, Lock, confirm_held_locks, holding

_NOTE_FORMAT = 1
_CLOSED_TO_OTHERS = 0o750
_SECONDS_IN_A_DAY = 24 * 3600


def stamp() -> str:
    """Returns a unique name that sorts by time."""
    return f"{datetime.now(UTC):%Y%m%dT%H%M%S.%f}-{uuid.uuid4().hex[:8]}"


def moment(stamped: str) -> datetime:
    return datetime.strptime(stamped[:15], "%Y%m%dT%H%M%S").replace(tzinfo=UTC)


def exact_moment(stamped: str) -> datetime:
    return datetime.strptime(stamped[:22], "%Y%m%dT%H%M%S.%f").replace(tzinfo=UTC)


def later_release(what: str) -> InputError:
    return InputError(f"{what} was written by a later release of Elsewhere. Upgrade to read it.")


def _is_in_use(draft: str) -> bool:
    """Returns whether a living process is still writing this draft."""
    with open(draft, "rb") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except BlockingIOError:
            return True
    return False


class Home:
    """One area of a home. Paths are relative to that area, with forward slashes."""

    def __init__(self, url: str, area: Area = MAIN) -> None:
        self.area = area
        self._top_url = url
        self.url = f"{url}/{area.folder}" if area.folder else url
        try:
            # No listing cache: other workers write here too.
            self._files, self._top = fsspec.url_to_fs(url, use_listings_cache=False)
        except (ImportError, ValueError):
            raise InputError(f"{url} cannot be a home. Give a folder, or install s3fs and give an s3:// URL.") from None
        self.is_local = isinstance(self._files, LocalFileSystem)
        self._root = f"{self._top}/{area.folder}" if area.folder else self._top
        if not self.is_local and not hasattr(self._files, "call_s3"):  # which the locks need
            raise InputError(f"{url} cannot be a home. Give a folder or an s3:// URL.")
        if self.is_local and os.path.isfile(self._top):
            raise InputError(f"{url} is a file. Set ELSEWHERE_HOME (or --home) to a folder.")

    @classmethod
    def of(cls, settings: Settings, area: Area = MAIN) -> "Home":
        return cls(settings.home, area)

    @property
    def main_area(self) -> "Home":
        return Home(self._top_url)

    def _full(self, path: str) -> str:
        return f"{self._root}/{path}"

    def _make_folder_from_top(self, folder: str) -> None:
        """Closes every level to other accounts, since the user may have made the home itself."""
        if self.is_local and not os.path.isdir(f"{self._top}/{folder}"):
            path = Path(self._top)
            path.mkdir(_CLOSED_TO_OTHERS, parents=True, exist_ok=True)
            for name in filter(None, folder.split("/")):
                path /= name
                path.mkdir(_CLOSED_TO_OTHERS, exist_ok=True)

    def make_folder(self, folder: str) -> None:
        self._make_folder_from_top(f"{self.area.folder}/{folder}")

    def close_to_others(self) -> None:
        """Closes the home to other accounts, unless it is a folder that many share, such as /tmp."""
        with suppress(FileNotFoundError, PermissionError):
            if self.is_local and not (mode := os.stat(self._top).st_mode) & stat.S_ISVTX:
                os.chmod(self._top, stat.S_IMODE(mode) & ~stat.S_IRWXO)

    def exists(self, path: str) -> bool:
        return bool(self._files.exists(self._full(path)))

    def sizes(self, folder: str) -> dict[str, int]:
        """Returns the name and size of each file that lies directly in a folder, in order of name."""
        found: dict[str, int] = {}
        if self.is_local:  # fsspec's listing fails as a whole if one file vanishes meanwhile
            with suppress(FileNotFoundError):
                for entry in os.scandir(self._full(folder)):
                    with suppress(FileNotFoundError):
                        if entry.is_file():
                            found[entry.name] = entry.stat().st_size
        else:
            try:
                entries = self._files.ls(self._full(folder), detail=True)
            except FileNotFoundError:
                entries = []
            found = {e["name"].rpartition("/")[2]: e["size"] for e in entries if e["type"] == "file"}
        return {name: found[name] for name in sorted(found) if name}

    def walk(self, folder: str) -> list[str]:
        """Returns the paths of all files under a folder, at any depth."""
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
        """Gives a local file to fill and then `put`. It is on the home's own disk, so that putting it is a rename."""
        self.make_folder(".drafts")
        path = Path(self._full(".drafts") if self.is_local else gettempdir(), f"elsewhere-{uuid.uuid4().hex}")
        with path.open("wb") as file:
            fcntl.flock(file, fcntl.LOCK_EX)  # which tells `sweep` that its writer is alive
            try:
                yield path
            finally:
                path.unlink(missing_ok=True)

    def put(self, draft: Path, path: str) -> None:
        confirm_held_locks()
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
        confirm_held_locks()
        self.make_folder(to.rpartition("/")[0])
        # Not fsspec's `mv`, which reads brackets in a user's file name as a pattern.
        if self.is_local:
            os.replace(self._full(path), self._full(to))
        else:
            self._files.cp_file(self._full(path), self._full(to))
            self.remove(path)

    def copy(self, path: str, to: str) -> None:
        """Copies a file. On a disk that is a hard link, which is safe because no file is changed in place."""
        confirm_held_locks()
        self.make_folder(to.rpartition("/")[0])
        if self.is_local:
            with suppress(OSError):  # not every file system has hard links
                os.link(self._full(path), self._full(to))
                return
        self._files.cp_file(self._full(path), self._full(to))

    def remove(self, path: str) -> None:
        confirm_held_locks()
        with suppress(FileNotFoundError):
            self._files.rm_file(self._full(path))

    def remove_folder(self, folder: str) -> None:
        for path in self.walk(folder):
            self.remove(path)
        if self.is_local:
            shutil.rmtree(self._full(folder), ignore_errors=True)

    def sweep(self, older_than: float = _SECONDS_IN_A_DAY) -> None:
        """Removes the drafts of writers that were killed. `older_than` is in seconds."""
        for name in self.sizes(".drafts"):
            with suppress(FileNotFoundError):
                path = f".drafts/{name}"
                is_old = time.time() - self.modified(path).timestamp() >= older_than
                if is_old and not (self.is_local and _is_in_use(self._full(path))):
                    self.remove(path)

    def note(self, path: str) -> dict[str, Any]:
        """Reads a small JSON document, which is empty if there is none."""
        try:
            note = dict(json.loads(self.read(path)))
        except FileNotFoundError:
            return {}
        if note.pop("format") > _NOTE_FORMAT:
            raise later_release(f"{self.url}/{path}")
        return note

    def write_note(self, path: str, note: dict[str, Any]) -> None:
        self.write(path, json.dumps({"format": _NOTE_FORMAT, **note}, indent=1).encode())

    def lock(self, lock: Lock, subject: str = "") -> AbstractContextManager[None]:
        """Holds one of the whole home's locks. With a `subject`, such as a folder, each subject has its own.

        A holder that is killed lets go at once on a disk, and within a minute in an object store.
        """
        name = "-".join([lock.name.lower(), *filter(None, subject.split("/"))])
        path = f"{self._top}/.locks/{name}"
        self._make_folder_from_top(".locks")
        claim: Claim = FileClaim(Path(path)) if self.is_local else Lease(self._files, path)
        return holding(lock, path, claim)
