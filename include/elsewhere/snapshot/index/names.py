"""Reads and writes the names that a snapshot stores, wherever a name is made of parts.

They lie in manifests, in plans and in a home's searches, so their spelling must not change.
"""

import uuid
from typing import NamedTuple


class Version(NamedTuple):
    """Says what a snapshot holds. Each search stores it, and is due again when it changes.

    It is written `snapshot:DIGEST`, or `snapshot:DIGEST+DIGEST` once the snapshot has been synced.
    """

    content: str  # stands for all that was indexed; see `manifests.content_version`
    days: str = ""  # stands for the days that syncs have covered

    @classmethod
    def parse(cls, text: str) -> "Version":
        content, _, days = text.partition("+")
        return cls(content, days)

    def __str__(self) -> str:
        return f"{self.content}+{self.days}" if self.days else self.content


class FileKey(NamedTuple):
    """Says which records were indexed, as a key of a manifest's `files`.

    It is written `FINGERPRINT`, `FINGERPRINT from YEAR` or `FINGERPRINT until OFFSET`.
    """

    fingerprint: str  # of a data file, of a slice of an archive, or of the name of a batch
    from_year: int = 0  # older records were skipped
    until: int = 0  # a gzipped archive was read only up to this offset, and the next shard goes on from there

    @classmethod
    def parse(cls, text: str) -> "FileKey":
        rest, _, until = text.partition(" until ")
        fingerprint, _, from_year = rest.partition(" from ")
        return cls(fingerprint, int(from_year or 0), int(until or 0))

    def __str__(self) -> str:
        text = self.fingerprint
        if self.from_year:
            text += f" from {self.from_year}"
        if self.until:
            text += f" until {self.until}"
        return text


class ShardName(NamedTuple):
    """Names a shard's folder, and the plan from which it is built.

    It is written `000012`, or `000012-000000000004096` for one of the shards that a gzipped archive gives.
    """

    number: int
    offset: int | None = None  # in the archive, of the shard's first data file

    @classmethod
    def parse(cls, text: str) -> "ShardName | None":
        """Returns None for a name that does not start with a shard's number."""
        number, _, offset = text.partition("-")
        if not number.isdecimal():
            return None
        return cls(int(number), int(offset) if offset.isdecimal() else None)

    def __str__(self) -> str:
        return f"{self.number:06}" if self.offset is None else f"{self.number:06}-{self.offset:015}"


class SyncedBatchName(NamedTuple):
    """Names a batch that a sync has fetched. It stands in a manifest's `files` where a data file has its path.

    It is written `sync:ID`.
    """

    id: str

    @classmethod
    def new(cls) -> "SyncedBatchName":
        return cls(uuid.uuid4().hex)

    @classmethod
    def parse(cls, text: str) -> "SyncedBatchName | None":
        """Returns None for a path, or for the name of any other batch."""
        return cls(text.removeprefix("sync:")) if text.startswith("sync:") else None

    def __str__(self) -> str:
        return f"sync:{self.id}"
