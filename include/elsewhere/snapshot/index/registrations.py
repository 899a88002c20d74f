"""Finds the days on which a shard's DOIs were registered, which say how far the snapshot reaches."""

import json
import uuid
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from elsewhere.services.crossref_record import registered_on
from elsewhere.snapshot.index.shard import Shard

_NOTE = "registered.json"  # holds the days, in a shard whose manifest lacks them


def distinct_days(days: Iterable[str]) -> list[str]:
    """Returns each day once, in order.

    The newest alone would not do, since any day may stand for today. There are a few thousand at most.
    """
    return sorted(set(days) - {""})


def registration_days(shard: Shard) -> list[str]:
    """Returns the days of a shard's registrations. If its manifest lacks them, its records are read once."""
    if "registered" in shard.manifest:
        return list(shard.manifest["registered"])
    with suppress(OSError, ValueError):
        return list(json.loads((shard.path / _NOTE).read_text()))
    days = distinct_days(map(registered_on, shard.records()))
    _write_note(shard.path, days)
    return days


def _write_note(shard: Path, days: list[str]) -> None:
    draft = shard / f".{uuid.uuid4().hex}.draft"  # several processes may do this at once
    with suppress(OSError):  # a read-only snapshot is read again next time
        draft.write_text(json.dumps(days))
        draft.replace(shard / _NOTE)
