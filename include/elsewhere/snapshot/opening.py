"""The source that the settings choose."""

from elsewhere.errors import InputError
from elsewhere.services.crossref import Crossref
from elsewhere.services.source import Source
from elsewhere.settings import Settings
from elsewhere.snapshot.index.manifests import shards, snapshot_version
from elsewhere.snapshot.search import Snapshot
from elsewhere.snapshot.sync.coverage import read_coverage, with_days


def open_source(settings: Settings, background: bool = False) -> Source:
    """A background source waits while any other wants the request budget."""
    return Snapshot(settings.snapshot_folder) if settings.source == "snapshot" else Crossref(settings, background)


def source_version(settings: Settings) -> str:
    """The `version` of that source, without opening it."""
    if settings.source != "snapshot":
        return Crossref.version
    try:
        folder = settings.snapshot_folder
        return with_days(snapshot_version(shards(folder)), read_coverage(folder))
    except InputError:  # opening the source says what is wrong, if a search is ever due
        return snapshot_version([])
