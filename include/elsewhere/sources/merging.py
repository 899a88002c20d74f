"""Merge small shards, so that many updates neither slow a search nor keep superseded records."""

from pathlib import Path


def merge_shards(folder: Path) -> None:
    """Safe at any time: it changes neither what the snapshot holds nor its mark."""
