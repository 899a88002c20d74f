"""The areas of a home in which look-ups keep their facts and tables."""

from dataclasses import replace

from elsewhere.settings import Settings
from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.schemas.tracking import OUTCOMES

# Each job whose doubts go to a person, and the area of the home that it keeps its facts in.
JOBS = {"rejections": "", "lookup": "lookup", "apc": "apc/lookup"}


def jobs(settings: Settings) -> dict[str, Settings]:
    """The main job, and any side job that has been used."""
    areas = {name: replace(settings, area=area) for name, area in JOBS.items()}
    return {name: job for name, job in areas.items() if not job.area or Home.of(job).exists(derived.path_of(OUTCOMES))}
