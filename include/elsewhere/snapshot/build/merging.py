"""Rebuilds shards from their own stored records: to merge small ones, to drop superseded records, or to upgrade.

The new shard names those that it replaces, which hides them from the moment it appears. Every record keeps its batch,
so the snapshot's version stays as it was, and no search becomes due.
"""

import shutil
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

import numpy as np

from elsewhere.snapshot.build.shard_writer import trimmed, writing_shard
from elsewhere.snapshot.index.manifests import FORMAT, all_batches, folder_lock, next_number, shards
from elsewhere.snapshot.index.names import ShardName
from elsewhere.snapshot.index.postings import key_bounds
from elsewhere.snapshot.index.record_blocks import Record
from elsewhere.snapshot.index.search_keys import doi_key
from elsewhere.snapshot.index.shard import KeyedShard, Shard, is_superseded
from elsewhere.snapshot.index.shard_formats import open_shards

TINY = 20_000  # records; smaller shards are always merged, since that takes a second or two
FULL = 4_000_000  # records; a shard of this size is merged with no other
_MOST_UNFILLED = 6  # shards below that size
_SAMPLE = 500  # records
_MOST_SUPERSEDED = 0.1  # of a shard's sample
_LOOKED_UP_AT_ONCE = 5000  # DOIs
_SET_ASIDE = ".replaced-"  # starts the name of a folder that is about to be deleted


def _small_group(unfilled: list[Shard]) -> list[Shard]:
    """Returns the smallest shards, if they are worth merging: all the tiny ones, and more if there are too many.

    Beyond the first two, a shard joins only others that together are as large, so a record is rebuilt only a few times.
    """
    is_crowded = len(unfilled) > _MOST_UNFILLED
    group: list[Shard] = []
    group_size = 0
    for shard in sorted(unfilled, key=lambda shard: shard.size):
        is_worthwhile = is_crowded and (len(group) < 2 or shard.size <= group_size)
        joins = shard.size < TINY or is_worthwhile
        if group_size >= FULL or not joins:
            break
        group.append(shard)
        group_size += shard.size
    return group if len(group) > 1 else []


def _is_stale(shard: Shard, all_shards: list[Shard]) -> bool:
    """Tells whether too many of a shard's records are superseded, by a sample: a large shard takes minutes to read."""
    sample = shard.records(step=shard.size // _SAMPLE + 1)
    are_superseded = [is_superseded(record, shard, all_shards) for record in sample]
    return sum(are_superseded) > _MOST_SUPERSEDED * len(are_superseded)


def _next_group(all_shards: list[Shard]) -> list[Shard]:
    """Returns the shards to rebuild into one next: some small ones, or else one that is stale, or else none."""
    keyed: list[Shard] = [shard for shard in all_shards if isinstance(shard, KeyedShard)]
    small = _small_group([shard for shard in keyed if shard.size < FULL])
    if small:
        return small
    for shard in keyed:
        if _is_stale(shard, all_shards):
            return [shard]
    return []


def _are_surely_alone(records: list[Record], all_shards: list[Shard]) -> list[bool]:
    """Tells for each record whether it is sure to be the only one of its DOI.

    Most are, and shards of the present format show that for thousands at a time.
    """
    bounds = key_bounds([doi_key(record["DOI"]) for record in records])
    occurrences = np.zeros(len(records), int)
    for shard in all_shards:
        if not isinstance(shard, KeyedShard):
            return [False] * len(records)
        spans = shard.postings.spans(bounds)
        occurrences += spans[:, 1] - spans[:, 0]
    return list((occurrences == 1).tolist())


def _whether_current(shard: Shard, all_shards: list[Shard]) -> Iterator[tuple[Record, bool]]:
    """Yields each of a shard's records in turn, with whether it is the current one of its DOI."""
    unread = shard.records()
    while records := list(islice(unread, _LOOKED_UP_AT_ONCE)):
        for record, is_alone in zip(records, _are_surely_alone(records, all_shards), strict=True):
            yield record, is_alone or not is_superseded(record, shard, all_shards)


def _rebuild(folder: Path, working_name: str, group: list[Shard], all_shards: list[Shard]) -> int:
    """Replaces a group of shards by one that holds their current records, and returns how many those are."""
    remove_replaced(folder)  # what a killed run left would show again once the shard that hides it has gone
    with writing_shard(folder, working_name) as writer:
        for shard in group:
            judged = _whether_current(shard, all_shards)
            if isinstance(shard, KeyedShard):
                writer.add_from(shard, judged)
            else:
                for record, is_current in judged:
                    if is_current:
                        writer.add(trimmed(record, record["batch"], record["position"]))
        writer.finish()
        origin = {
            "files": {key: file for shard in group for key, file in shard.manifest["files"].items()},
            "batches": all_batches([(shard.path, shard.manifest) for shard in group]),
            "replaces": [shard.path.name for shard in group],
        }
        with folder_lock(folder):
            writer.publish(str(ShardName(next_number(folder))), origin)
    remove_replaced(folder)
    return writer.records


def remove_replaced(folder: Path) -> None:
    """Deletes the shards that rebuilt ones have replaced. A reader that has one open keeps its files.

    Each is first moved aside, so that none is ever seen in part.
    """
    with folder_lock(folder, "removal.lock"):
        for _, manifest in shards(folder):
            for name in manifest.get("replaces", ()):
                with suppress(FileNotFoundError):
                    (folder / name).rename(folder / f"{_SET_ASIDE}{name}")
        for path in folder.glob(f"{_SET_ASIDE}*"):
            shutil.rmtree(path, ignore_errors=True)


def merge_shards(folder: Path) -> None:
    """Rebuilds small and stale shards until none is left. It is safe at any time, even beside running searches."""
    with folder_lock(folder, "merge.lock"):
        remove_replaced(folder)
        while True:
            all_shards = open_shards(folder)
            group = _next_group(all_shards)
            if not group:
                return
            _rebuild(folder, "merge", group, all_shards)


def outdated_shards(folder: Path) -> list[str]:
    """Returns the names of the shards of an earlier format."""
    return [path.name for path, manifest in shards(folder) if manifest["format"] < FORMAT]


def upgrade_shard(folder: Path, name: str) -> int:
    """Rebuilds a shard in the present format, unless that has been done. Returns how many records it kept."""
    with folder_lock(folder, f"{name}.lock"):
        all_shards = open_shards(folder)
        for shard in all_shards:
            if shard.path.name == name and not isinstance(shard, KeyedShard):
                return _rebuild(folder, name, [shard], all_shards)
        return 0
