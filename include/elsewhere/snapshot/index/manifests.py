"""Which shards a snapshot's folder holds, and what they say of themselves.

Records come in batches. A batch starts as a shard of its own, and keeps its identity when shards are merged.
"""

import json
from pathlib import Path
from typing import Any, TypedDict

from filelock import FileLock

from elsewhere.errors import InputError
from elsewhere.records import digest

FORMAT = 3
MANIFEST = "shard.json"
PLANS = ".plans"
Manifest = dict[str, Any]
Built = list[tuple[Path, Manifest]]


class Batch(TypedDict):
    id: str  # each of its records bears this
    order: list[int]  # the records of a higher one hide those of a lower
    arrival: int  # shards are built side by side, so they may appear in another order
    mark_before: str  # the snapshot's, just before it appeared
    files: list[str]  # keys of the manifest's `files`


def shards(folder: Path) -> Built:
    """The finished shards with their manifests, less any that a merged one has replaced."""
    while True:
        paths = sorted(folder.glob("[!.]*"))
        found = [(path, manifest) for path in paths if (manifest := _manifest(path))]
        if paths == sorted(folder.glob("[!.]*")):  # or else a merge may have moved records out of sight
            break
    if any(manifest["format"] > FORMAT for _, manifest in found):
        raise InputError(f"The snapshot in {folder} was built by a later release. Upgrade Elsewhere.")
    replaced = {name for _, manifest in found for name in manifest.get("replaces", ())}
    return [(path, manifest) for path, manifest in found if path.name not in replaced]


def _manifest(shard: Path) -> Manifest:
    try:
        return dict(json.loads((shard / MANIFEST).read_bytes()))
    except (FileNotFoundError, NotADirectoryError):
        return {}


def batches_of(shard: Path, manifest: Manifest) -> list[Batch]:
    if "batches" in manifest:
        return list(manifest["batches"])
    return [Batch(id=shard.name, order=[int(shard.name), 0], arrival=0, mark_before="", files=list(manifest["files"]))]


def all_batches(built: Built) -> list[Batch]:
    return [batch for shard, manifest in built for batch in batches_of(shard, manifest)]


def indexed_files(built: Built) -> set[str]:
    return {mark for _, manifest in built for mark in manifest["files"]}


def snapshot_version(built: Built) -> str:
    """The same for the same data files, wherever they lie and however they were shared out or merged."""
    return f"snapshot:{digest(*sorted(indexed_files(built)))}"


def batches_since(batches: list[Batch], mark: str) -> set[str] | None:
    """The ids of those that appeared after the snapshot had this mark, or None if it is not known to have had it."""
    first = min((batch["arrival"] for batch in batches if batch["arrival"] and batch["mark_before"] == mark), default=0)
    return {batch["id"] for batch in batches if batch["arrival"] >= first} if first else None


def folder_lock(folder: Path, name: str = "lock") -> FileLock:
    """The default one is held, briefly, to give out a number or to make a shard appear."""
    (folder / PLANS).mkdir(parents=True, exist_ok=True)
    return FileLock(folder / PLANS / name)


def next_number(folder: Path) -> int:
    """Above every shard, built or planned. The caller holds the folder's lock."""
    names = [path.stem.partition("-")[0] for path in (*folder.glob("[0-9]*"), *(folder / PLANS).glob("*.json"))]
    return max((int(name) for name in names if name.isdigit()), default=0) + 1
