"""Open a snapshot's shards, each by its format."""

from pathlib import Path

from elsewhere.errors import InputError
from elsewhere.snapshot.index.manifests import FORMAT, Manifest, shards
from elsewhere.snapshot.index.shard import KeyedShard, Shard
from elsewhere.snapshot.index.tantivy_shard import TantivyShard


def open_shard(path: Path, manifest: Manifest) -> Shard:
    return KeyedShard(path, manifest) if manifest["format"] == FORMAT else TantivyShard(path, manifest)


def open_shards(folder: Path) -> list[Shard]:
    while True:
        built = shards(folder)
        try:
            return [open_shard(path, manifest) for path, manifest in built]
        except (ValueError, OSError) as error:
            if all(path.exists() for path, _ in built):  # or else one was merged away, and is worth another look
                remedy = "Check its permissions, or index it again in an empty folder."
                raise InputError(f"The snapshot in {folder} cannot be opened ({error}). {remedy}") from None
