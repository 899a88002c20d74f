"""The days on which a shard's DOIs were registered, which say how far the snapshot reaches."""

import json
import uuid
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from elsewhere.services.crossref_record import registered_on
from elsewhere.snapshot.index.manifests import Manifest
from elsewhere.snapshot.index.shard import Shard
from elsewhere.snapshot.index.shard_formats import open_shard

_NOTE = "registered.json"  # in a shard whose manifest lacks the days


def distinct_days(days: Iterable[str]) -> list[str]:
    """All are kept, a few thousand at most, since any day may stand for today."""
    return sorted(set(days) - {""})


def registration_days(path: Path, manifest: Manifest) -> list[str]:
    return list(manifest["registered"]) if "registered" in manifest else days_in(open_shard(path, manifest))


def days_in(shard: Shard) -> list[str]:
    if "registered" in shard.manifest:
        return list(shard.manifest["registered"])
    with suppress(OSError, ValueError):
        return list(json.loads((shard.path / _NOTE).read_text()))
    days = distinct_days(map(registered_on, shard.records()))
    _keep(shard.path, days)
    return days


def _keep(shard: Path, days: list[str]) -> None:
    draft = shard / f".{uuid.uuid4().hex}.draft"  # several processes may do this at once
    with suppress(OSError):  # a read-only snapshot is read again next time
        draft.write_text(json.dumps(days))
        draft.replace(shard / _NOTE)
