"""Opens the source that the settings choose: the snapshot, or Crossref's API."""

from elsewhere.errors import InputError
from elsewhere.services.crossref import Crossref
from elsewhere.services.source import Source
from elsewhere.settings import Settings
from elsewhere.snapshot.index.manifests import shards
from elsewhere.snapshot.search import Snapshot
from elsewhere.snapshot.sync.coverage import read_coverage, snapshot_version


def open_source(settings: Settings, background: bool = False) -> Source:
    """Opens the chosen source. With `background`, the API waits while anyone else wants the request budget."""
    if settings.source == "snapshot":
        return Snapshot(settings.snapshot_folder)
    return Crossref(settings, background)


def source_version(settings: Settings) -> str:
    """Returns the `version` of the chosen source, without opening it."""
    if settings.source != "snapshot":
        return Crossref.version
    try:
        folder = settings.snapshot_folder
        return snapshot_version(shards(folder), read_coverage(folder))
    except InputError:  # opening the source says what is wrong, if a search is ever due
        return snapshot_version([], None)
