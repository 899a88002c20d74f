"""Keeps the pages' requests for a refresh. A DAG takes up all that wait, so a burst of changes costs one run."""

from datetime import datetime

from elsewhere.jobs.refresh import publish_again, refresh
from elsewhere.settings import Settings
from elsewhere.store.home import Home, moment, stamp
from elsewhere.tracking.changes import Cause

_FOLDER = "state/to-republish"
_WEIGHTIEST_FIRST: tuple[Cause, ...] = ("withdrawal", "renaming", "run", "review")


def ask_to_refresh(settings: Settings, cause: Cause) -> None:
    Home.of(settings).write_note(f"{_FOLDER}/{stamp()}.json", {"cause": cause})


def last_waiting_request(home: Home) -> datetime | None:
    """Returns when the latest request that still waits was made."""
    return max(map(moment, home.sizes(_FOLDER)), default=None)


def refresh_as_asked(settings: Settings) -> int:
    """Refreshes the home, and returns how many requests that met. Without any, it publishes the tables again."""
    home = Home.of(settings)
    requests = [f"{_FOLDER}/{name}" for name in home.sizes(_FOLDER)]
    causes = {home.note(path).get("cause") for path in requests}
    if requests:
        refresh(settings, next((cause for cause in _WEIGHTIEST_FIRST if cause in causes), "run"))
    else:
        publish_again(settings)
    for path in requests:
        home.remove(path)
    return len(requests)
