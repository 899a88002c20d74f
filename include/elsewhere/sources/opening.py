"""The source that the settings choose."""

from elsewhere.settings import Settings
from elsewhere.sources.crossref import Crossref
from elsewhere.sources.snapshot import Snapshot
from elsewhere.sources.source import Source


def open_source(settings: Settings, background: bool = False) -> Source:
    """A background source waits while any other wants the request budget."""
    return Snapshot(settings.snapshot_folder) if settings.source == "snapshot" else Crossref(settings, background)
