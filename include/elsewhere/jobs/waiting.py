"""What the pages have changed and the tables lack. A DAG takes up all that waits, so a burst costs one run."""

from dataclasses import replace
from datetime import datetime

from elsewhere.apc.place import AREA
from elsewhere.apc.publish import publish_ledger
from elsewhere.jobs.erase import finish_erasures
from elsewhere.jobs.republish import republish, republish_everything, republish_with_report
from elsewhere.settings import Settings
from elsewhere.store.home import Home, moment, stamp

_FOLDER = "state/to-republish"
_OF_THE_REGISTER = ("withdrawal", "renaming")


def ask_to_republish(settings: Settings, cause: str, area: str = "") -> None:
    Home(settings.home).write_note(f"{_FOLDER}/{stamp()}.json", {"cause": cause, "area": area})


def waiting_since(home: Home) -> datetime | None:
    """When the latest request that still waits was made."""
    return max(map(moment, home.sizes(_FOLDER)), default=None)


def republish_as_asked(settings: Settings) -> int:
    """Returns how many requests there were. Without any, it republishes the main job's tables."""
    home = Home.of(settings)
    asked = {path: note for name in home.sizes(_FOLDER) if (note := home.note(path := f"{_FOLDER}/{name}"))}
    finish_erasures(settings)
    causes = [note["cause"] for note in asked.values() if not note["area"] and note["cause"] != "erasure"]
    if of_the_register := [cause for cause in causes if cause in _OF_THE_REGISTER]:
        republish_everything(settings, of_the_register[-1])
    elif "run" in causes or not asked:
        republish_with_report(settings, "run")
    elif causes:
        republish(settings, "review")
    for area in sorted({note["area"] for note in asked.values()} - {""}):
        if area == AREA:
            publish_ledger(settings)
        else:
            republish(replace(settings, area=area), "review")
    for path in asked:
        home.remove(path)
    return len(asked)
