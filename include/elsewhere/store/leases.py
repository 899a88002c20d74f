"""A lock in an object store, which has no locks but can refuse to overwrite."""

import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

HEARTBEAT, EXPIRY = 5.0, 45.0


def _create(files: Any, path: str) -> bool:
    try:
        files.pipe_file(path, uuid.uuid4().hex.encode(), mode="create")
    except FileExistsError:
        return False
    return True


def _acquire(files: Any, path: str) -> None:
    """Expiry is timed by the waiter's own clock, as the time for which the holder's mark has not changed."""
    seen, since = b"", time.monotonic()
    while not _create(files, path):
        with suppress(FileNotFoundError):
            mark = files.cat_file(path)
            if mark != seen:
                seen, since = mark, time.monotonic()
            # Of all who wait, only the one that creates this object may break this lease.
            lapses = int((time.monotonic() - since) / EXPIRY)
            if lapses and _create(files, f"{path}.broken-{mark.decode()}-{lapses}"):
                files.rm_file(path)
        time.sleep(0.2)


@contextmanager
def lease(files: Any, path: str) -> Iterator[None]:
    _acquire(files, path)
    released = threading.Event()

    def beat() -> None:
        while not released.wait(HEARTBEAT):
            with suppress(OSError):
                files.pipe_file(path, uuid.uuid4().hex.encode())

    heart = threading.Thread(target=beat, daemon=True)
    heart.start()
    try:
        yield
    finally:
        released.set()
        heart.join()
        files.rm_file(path)
