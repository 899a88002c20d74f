"""Makes the snapshot's folder."""

from pathlib import Path

from elsewhere.settings import Settings
from elsewhere.store.home import Home


def make_snapshot_folder(settings: Settings) -> Path:
    """Returns the folder. One inside the home is created here, so that a new home is closed to other accounts."""
    folder = settings.snapshot_folder
    if "://" not in settings.home and folder.is_relative_to(settings.home):
        Home(settings.home).make_folder(folder.relative_to(settings.home).as_posix())
    return folder
