"""Rebuild shards from their own stored records: to merge small ones, to drop superseded records, or to upgrade.

The new shard names those that it replaces, which hides them from the moment it appears. Every record keeps its batch,
so the snapshot's mark stays as it was, and no search becomes due.
"""

import shutil
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

import numpy as np

from elsewhere.snapshot.build.shard_writer import trimmed, writing_shard
from elsewhere.snapshot.index.manifests import FORMAT, all_batches, folder_lock, next_number, shards
from elsewhere.snapshot.index.postings import key_bounds
from elsewhere.snapshot.index.record_blocks import Record
from elsewhere.snapshot.index.search_keys import doi_key
from elsewhere.snapshot.index.shard import KeyedShard, Shard, is_superseded
from elsewhere.snapshot.index.shard_formats import open_shards

TINY, FULL = 20_000, 4_000_000  # records: merged at once, since that takes a second or two; and large enough to stay
_MOST_UNFILLED = 6
_AT_ONCE = 5000
_SAMPLE, _MOST_SUPERSEDED = 500, 0.1


def _smallest(unfilled: list[Shard]) -> list[Shard]:
    """A shard is rebuilt only with others that together are as large, so a record is rebuilt only a few times."""
    is_crowded = len(unfilled) > _MOST_UNFILLED
    group: list[Shard] = []
    size = 0
    for shard in sorted(unfilled, key=lambda shard: shard.size):
        is_worthwhile = is_crowded and (len(group) < 2 or shard.size <= size)
        if size >= FULL or not (shard.size < TINY or is_worthwhile):
            break
        group.append(shard)
        size += shard.size
    return group if len(group) > 1 else []


def _is_stale(shard: Shard, everything: list[Shard]) -> bool:
    """Judged by a sample, since a large shard takes minutes to read."""
    sample = [is_superseded(record, shard, everything) for record in shard.records(shard.size // _SAMPLE + 1)]
    return sum(sample) > _MOST_SUPERSEDED * len(sample)


def _next_group(everything: list[Shard]) -> list[Shard]:
    current: list[Shard] = [shard for shard in everything if isinstance(shard, KeyedShard)]
    small = _smallest([shard for shard in current if shard.size < FULL])
    return small or next(([shard] for shard in current if _is_stale(shard, everything)), [])


def _whether_standing(shard: Shard, everything: list[Shard]) -> Iterator[tuple[Record, bool]]:
    """Most DOIs occur once, which shards of the present format tell for thousands at a time."""
    keyed, records = [one for one in everything if isinstance(one, KeyedShard)], shard.records()
    while some := list(islice(records, _AT_ONCE)):
        bounds = key_bounds([doi_key(record["DOI"]) for record in some])
        counts = sum((np.diff(one.postings.spans(bounds)).ravel() for one in keyed), np.zeros(len(some), int))
        are_alone = (counts == 1) & (len(keyed) == len(everything))
        for record, is_alone in zip(some, are_alone.tolist(), strict=True):
            yield record, is_alone or not is_superseded(record, shard, everything)


def _rebuild(folder: Path, draft_name: str, group: list[Shard], everything: list[Shard]) -> int:
    remove_replaced(folder)  # what a killed run left would show again once the shard that hides it has gone
    with writing_shard(folder, draft_name) as draft:
        for shard in group:
            if isinstance(shard, KeyedShard):
                draft.add_from(shard, _whether_standing(shard, everything))
                continue
            for record, stands in _whether_standing(shard, everything):
                if stands:
                    draft.add(trimmed(record, record["batch"], record["position"]))
        draft.finish()
        about = {
            "files": {mark: file for shard in group for mark, file in shard.manifest["files"].items()},
            "batches": all_batches([(shard.path, shard.manifest) for shard in group]),
            "replaces": [shard.path.name for shard in group],
        }
        with folder_lock(folder):
            draft.publish(f"{next_number(folder):06}", about)
    remove_replaced(folder)
    return draft.records


def remove_replaced(folder: Path) -> None:
    """A reader that has one open keeps its files. Each is first moved aside, so that none is ever seen in part."""
    with folder_lock(folder, "removal.lock"):
        for _, manifest in shards(folder):
            for name in manifest.get("replaces", ()):
                with suppress(FileNotFoundError):
                    (folder / name).rename(folder / f".replaced-{name}")
        for path in folder.glob(".replaced-*"):
            shutil.rmtree(path, ignore_errors=True)


def merge_shards(folder: Path) -> None:
    """Safe at any time: it changes neither what the snapshot holds nor its mark."""
    with folder_lock(folder, "merge.lock"):
        remove_replaced(folder)
        while group := _next_group(everything := open_shards(folder)):
            _rebuild(folder, "merge", group, everything)


def outdated_shards(folder: Path) -> list[str]:
    """The names of the shards of an earlier format."""
    return [path.name for path, manifest in shards(folder) if manifest["format"] < FORMAT]


def upgrade_shard(folder: Path, name: str) -> int:
    """Returns how many records it kept."""
    with folder_lock(folder, f"{name}.lock"):
        everything = open_shards(folder)
        group = [shard for shard in everything if shard.path.name == name and not isinstance(shard, KeyedShard)]
        return _rebuild(folder, name, group, everything) if group else 0
