"""Exports named by the caller, rather than found in the inbox."""

from collections.abc import Iterable
from pathlib import Path

from elsewhere.exports.reader import Reading, read_export
from elsewhere.exports.sheets import read_file
from elsewhere.settings import Settings
from elsewhere.tracking.ingest import publish_imports, store_reading


def ingest_files(settings: Settings, paths: Iterable[Path], journal: str = "") -> list[Reading]:
    """Nothing is stored unless every file can be read."""
    files = [(path.name, read_file(path)) for path in paths]
    readings = [read_export(name, data, settings, journal) for name, data in files]
    for reading, (_, data) in zip(readings, files, strict=True):
        store_reading(settings, reading, data, journal)
    publish_imports(settings)
    return readings


def keys_in(readings: list[Reading]) -> set[str] | None:
    """Without exports, a run covers the whole home."""
    return {manuscript.key for reading in readings for manuscript in reading.manuscripts} if readings else None
