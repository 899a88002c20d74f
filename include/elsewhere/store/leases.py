"""Makes a lock out of an object in S3, which has no locks but can refuse to overwrite what has changed.

The holder rewrites the object every few seconds. A waiter that sees it unchanged for `EXPIRY` takes the holder for
dead. Every write names the version that it replaces, and the object is never deleted, so a holder that was only slow
can neither renew nor release a lease that has passed to another.
"""

import threading
import time
import uuid
from contextlib import suppress
from typing import Any, NamedTuple

from elsewhere.errors import ElsewhereError

HEARTBEAT = 5.0  # seconds
EXPIRY = 45.0
_PAUSE = 0.2
_NOBODY = "nobody"
_TRIES = 5


class LeaseLost(ElsewhereError):
    def __init__(self) -> None:
        super().__init__(
            "This job stalled or lost touch with the home, and another has taken over its lock. "
            "It stopped without writing more. What was stored so far is kept, so try again."
        )


class _Version(NamedTuple):
    etag: str
    holder: str


def _is_contended(error: OSError) -> bool:
    """Returns whether S3 refused a write because of another: 409 while that is under way, and 412 once it is done.

    s3fs turns these into EIO, EBUSY or EINVAL, as it does real failures, so only the reply behind the error tells.
    """
    reply = getattr(error.__cause__, "response", None)
    return isinstance(reply, dict) and reply.get("ResponseMetadata", {}).get("HTTPStatusCode") in (409, 412)


class Lease:
    def __init__(self, files: Any, path: str) -> None:
        self._files = files
        bucket, _, key = path.partition("/")
        self._object = {"Bucket": bucket, "Key": key}
        self._name = uuid.uuid4().hex
        self._etag = ""  # of our own last write
        self._written_at = (
            0.0,
            0.0,
        )  # by the steady clock, and by the wall clock, which goes on in a suspended machine
        self._watched: tuple[_Version | None, float] = (None, 0.0)  # another's version, and since when it is there
        self._renewing = threading.Lock()
        self._released = threading.Event()

    def _read(self) -> _Version | None:
        try:
            reply = self._files.call_s3("head_object", **self._object)
        except FileNotFoundError:
            return None
        metadata = {name.lower(): value for name, value in reply.get("Metadata", {}).items()}
        return _Version(reply["ETag"], metadata.get("holder", ""))

    def _replace(self, etag: str, holder: str) -> bool:
        """Writes the object if it still has this ETag, or, without one, if it is not there. Returns whether it did."""
        condition = {"IfMatch": etag} if etag else {"IfNoneMatch": "*"}
        begun = (time.monotonic(), time.time())
        new_version = {"Body": uuid.uuid4().hex.encode(), "Metadata": {"holder": holder}}
        try:
            reply = self._files.call_s3("put_object", **self._object, **new_version, **condition)
        except OSError as error:
            if isinstance(error, FileExistsError | FileNotFoundError) or _is_contended(error):
                return False
            raise
        self._etag = reply["ETag"]
        self._written_at = begun
        return True

    def _replace_own(self, holder: str) -> bool:
        """Rewrites the object while it is ours. A write whose reply was lost has changed its ETag, so look again."""
        for _ in range(_TRIES):
            if self._replace(self._etag, holder):
                return True
            version = self._read()
            if not version or version.holder != self._name:
                return False
            self._etag = version.etag
            time.sleep(_PAUSE)
        return False

    def _is_free(self, version: _Version) -> bool:
        """Times the expiry by our own clock alone, since the machines' clocks may differ."""
        if version != self._watched[0]:
            self._watched = (version, time.monotonic())
        return version.holder in (_NOBODY, self._name) or time.monotonic() - self._watched[1] > EXPIRY

    def _try_to_take(self) -> bool:
        version = self._read()
        if version is None:
            return self._replace("", self._name)
        return self._is_free(version) and self._replace(version.etag, self._name)

    def acquire(self, seconds: float) -> bool:
        deadline = time.monotonic() + seconds
        while not self._try_to_take():
            if time.monotonic() >= deadline:
                return False
            time.sleep(_PAUSE)
        threading.Thread(target=self._keep_alive, daemon=True).start()
        return True

    def _renew(self) -> bool:
        with self._renewing:
            return not self._released.is_set() and self._replace_own(self._name)

    def _keep_alive(self) -> None:
        while not self._released.wait(HEARTBEAT):
            with suppress(Exception):  # whatever the store's client raises: `confirm` decides what follows from it
                if not self._renew():
                    return

    def confirm(self) -> None:
        """Raises LeaseLost unless the lease is ours, with at least half of its time left for the write to come."""
        steady, wall = self._written_at
        age = max(time.monotonic() - steady, time.time() - wall)
        if age > EXPIRY / 2 and not self._renew():
            raise LeaseLost

    def release(self) -> None:
        with self._renewing:
            self._released.set()
            self._replace_own(_NOBODY)
