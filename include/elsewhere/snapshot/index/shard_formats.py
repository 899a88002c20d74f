"""Opens a snapshot's shards, each with the reader for its format."""

from pathlib import Path

from elsewhere.errors import InputError
from elsewhere.snapshot.index.manifests import FORMAT, Manifest, shards
from elsewhere.snapshot.index.shard import KeyedShard, Shard
from elsewhere.snapshot.index.tantivy_shard import TantivyShard


def _open_shard(path: Path, manifest: Manifest) -> Shard:
    return KeyedShard(path, manifest) if manifest["format"] == FORMAT else TantivyShard(path, manifest)


def open_shards(folder: Path) -> list[Shard]:
    """Opens all the shards of a snapshot. If one is merged away meanwhile, it starts again."""
    while True:
        listed = shards(folder)
        try:
            return [_open_shard(path, manifest) for path, manifest in listed]
        except (ValueError, OSError) as error:
            was_merged_away = not all(path.exists() for path, _ in listed)
            if not was_merged_away:
                remedy = "Check its permissions, or index it again in an empty folder."
                raise InputError(f"The snapshot in {folder} cannot be opened ({error}). {remedy}") from None
