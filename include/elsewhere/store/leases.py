"""A lock in an object store, which has no locks but can refuse to overwrite."""

import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

HEARTBEAT, EXPIRY = 5.0, 45.0
_PAUSE, _REMOVALS = 0.2, 5


def _is_contended(error: OSError) -> bool:
    """S3 answers 409 while another write of the object is under way, and 412 once the object is there.

    s3fs turns these into EIO, EBUSY or EINVAL, as it does real failures, so only the reply behind the error tells.
    """
    reply = getattr(error.__cause__, "response", None)
    return isinstance(reply, dict) and reply.get("ResponseMetadata", {}).get("HTTPStatusCode") in (409, 412)


def _create(files: Any, path: str) -> bool:
    try:
        files.pipe_file(path, uuid.uuid4().hex.encode(), mode="create")
    except OSError as error:
        if isinstance(error, FileExistsError) or _is_contended(error):
            return False
        raise
    return True


def _remove(files: Any, path: str) -> None:
    """A delete can collide with a waiter's write, too. A lease that stays behind expires."""
    for _ in range(_REMOVALS):
        try:
            files.rm_file(path)
            return
        except OSError as error:
            if not _is_contended(error):
                raise
        time.sleep(_PAUSE)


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
                _remove(files, path)
        time.sleep(_PAUSE)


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
        _remove(files, path)
