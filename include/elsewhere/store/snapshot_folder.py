"""Making room for the snapshot."""

from pathlib import Path

from elsewhere.settings import Settings
from elsewhere.store.home import Home


def make_snapshot_folder(settings: Settings) -> Path:
    """Where it lies in the home, it may be what creates the home."""
    folder = settings.snapshot_folder
    if "://" not in settings.home and folder.is_relative_to(settings.home):
        Home(settings.home).make_folder(folder.relative_to(settings.home).as_posix())
    return folder
