"""The days on which a shard's DOIs were registered, which say how far the snapshot reaches."""

import json
import uuid
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import orjson
import tantivy

from elsewhere.sources.crossref_record import registered_on

_NOTE = "registered.json"  # in a shard whose manifest lacks the days


def distinct_days(days: Iterable[str]) -> list[str]:
    """All are kept, a few thousand at most, since any day may stand for today."""
    return sorted(set(days) - {""})


def registration_days(shard: Path, manifest: dict[str, Any]) -> list[str]:
    if "registered" in manifest:
        return list(manifest["registered"])
    with suppress(OSError, ValueError):
        return list(json.loads((shard / _NOTE).read_text()))
    days = distinct_days(map(registered_on, _stored_records(shard)))
    _keep(shard, days)
    return days


def _stored_records(shard: Path) -> Iterator[dict[str, Any]]:
    """By address, because a search for everything would hold millions of hits in memory."""
    searcher = tantivy.Index.open(str(shard)).searcher()
    segments = json.loads((shard / "meta.json").read_text())["segments"]
    for place, segment in enumerate(segments):
        for number in range(segment["max_doc"]):
            yield orjson.loads(searcher.doc(tantivy.DocAddress(place, number))["record"][0])


def _keep(shard: Path, days: list[str]) -> None:
    draft = shard / f".{uuid.uuid4().hex}.draft"  # several processes may do this at once
    with suppress(OSError):  # a read-only snapshot is read again next time
        draft.write_text(json.dumps(days))
        draft.replace(shard / _NOTE)
