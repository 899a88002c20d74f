"""Lists the shards in a snapshot's folder, and reads what their manifests say.

Records arrive in batches. A batch starts as a shard of its own, and keeps its identity when shards are merged.

| key of a manifest | holds |
|---|---|
| `format` | The format of the shard's files |
| `records`, `postings` | How many of each they hold |
| `files` | Where its records came from: for each `FileKey`, a data file's path or a batch's name |
| `batches` | Each of its batches, as a `Batch` |
| `batch_ids` | The batches' ids, in the order by which the records' traits refer to them |
| `registered` | The distinct days on which its DOIs were registered |
| `notices` | For a paper's DOI, the DOIs of this shard's notices about it |
| `replaces` | The shards from which it was rebuilt, which it hides |

A manifest of an earlier format may have only `format`, `records` and `files`.
"""

import json
from pathlib import Path
from typing import Any, TypedDict

from filelock import FileLock

from elsewhere.errors import InputError
from elsewhere.records import digest
from elsewhere.snapshot.index.names import ShardName

FORMAT = 3
MANIFEST = "shard.json"
PLANS = ".plans"  # the folder of the plans and the locks
Manifest = dict[str, Any]
ListedShards = list[tuple[Path, Manifest]]


class Batch(TypedDict):
    id: str  # each of its records bears this
    order: list[int]  # the records of a higher one hide those of a lower
    # Counts the batches as they appear, from 1; 0 if unknown. Shards are built side by side, so this is not `order`.
    arrival: int
    mark_before: str  # the snapshot's content version just before the batch appeared
    files: list[str]  # keys of the manifest's `files`


def _visible_paths(folder: Path) -> list[Path]:
    return sorted(folder.glob("[!.]*"))


def _read_manifest(shard: Path) -> Manifest:
    """Returns a shard's manifest, or an empty one if the path is not a shard."""
    try:
        return dict(json.loads((shard / MANIFEST).read_bytes()))
    except (FileNotFoundError, NotADirectoryError):
        return {}


def _read_all_manifests(folder: Path) -> ListedShards:
    """Reads the manifests until the folder has stayed the same meanwhile, or a merge could hide records from it."""
    while True:
        paths = _visible_paths(folder)
        listed = [(path, _read_manifest(path)) for path in paths]
        if paths == _visible_paths(folder):
            return [(path, manifest) for path, manifest in listed if manifest]


def shards(folder: Path) -> ListedShards:
    """Returns the path and manifest of each finished shard, except those that a rebuilt one has replaced."""
    listed = _read_all_manifests(folder)
    if any(manifest["format"] > FORMAT for _, manifest in listed):
        raise InputError(f"The snapshot in {folder} was built by a later release. Upgrade Elsewhere.")
    replaced = {name for _, manifest in listed for name in manifest.get("replaces", ())}
    return [(path, manifest) for path, manifest in listed if path.name not in replaced]


def batches_of(shard: Path, manifest: Manifest) -> list[Batch]:
    """Returns a shard's batches. A shard that lists none is one batch, and its number gives its order."""
    if "batches" in manifest:
        return list(manifest["batches"])
    return [Batch(id=shard.name, order=[int(shard.name), 0], arrival=0, mark_before="", files=list(manifest["files"]))]


def all_batches(listed: ListedShards) -> list[Batch]:
    return [batch for shard, manifest in listed for batch in batches_of(shard, manifest)]


def indexed_files(listed: ListedShards) -> set[str]:
    """Returns the `FileKey` of all that these shards hold, as it is stored."""
    return {key for _, manifest in listed for key in manifest["files"]}


def content_version(listed: ListedShards) -> str:
    """Returns a name for what these shards hold.

    The same data files give the same name, wherever they lie and however they were shared out or merged.
    """
    return f"snapshot:{digest(*sorted(indexed_files(listed)))}"


def batches_since(batches: list[Batch], version: str) -> set[str] | None:
    """Returns the ids of the batches that appeared after the snapshot had this content version.

    Returns None if no batch is known to have followed that version.
    """
    followers = [batch["arrival"] for batch in batches if batch["arrival"] and batch["mark_before"] == version]
    if not followers:
        return None
    first_arrival = min(followers)
    return {batch["id"] for batch in batches if batch["arrival"] >= first_arrival}


def folder_lock(folder: Path, name: str = "lock") -> FileLock:
    """Returns one of a snapshot's locks. The default is held briefly, to give out a number or make a shard appear."""
    (folder / PLANS).mkdir(parents=True, exist_ok=True)
    return FileLock(folder / PLANS / name)


def next_number(folder: Path) -> int:
    """Returns a number above that of every shard, built or planned. The caller holds the folder's lock."""
    paths = [*folder.glob("[0-9]*"), *(folder / PLANS).glob("*.json")]
    names = [ShardName.parse(path.stem) for path in paths]
    return max((name.number for name in names if name), default=0) + 1
