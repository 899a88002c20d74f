"""Names the files that a run keeps under `work/` while it is going. Only this module knows how they are spelt."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from enum import StrEnum

from elsewhere.store.home import Home, moment

FOLDER = "work"
_BETWEEN = "~"
_ABANDONED = timedelta(days=60)


class Kind(StrEnum):
    SEARCH = "search.parquet"  # a partition of manuscripts
    SEARCH_AFRESH = "search-afresh.parquet"  # the same, for searches that ignore the earlier ones
    REFRESH = "refresh.parquet"  # a partition of found papers' DOIs
    ARXIV = "arxiv.parquet"  # a partition of papers to train on
    EARLY_SCORES = "scores.parquet"
    ASKING = "asking"  # answers by DOI are on their way
    PROGRESS = "progress"
    STOPPED = "stopped.json"


@dataclass(frozen=True)
class WorkFile:
    run: str  # a stamp
    kind: Kind
    details: tuple[str, ...] = ()  # what tells it from the run's other files of its kind

    @property
    def name(self) -> str:
        return _BETWEEN.join([self.run, *self.details, self.kind])

    @property
    def path(self) -> str:
        return f"{FOLDER}/{self.name}"

    @classmethod
    def named(cls, name: str) -> "WorkFile":
        """Reads a name, and raises ValueError if it is not one of ours."""
        run, *details, kind = name.split(_BETWEEN)
        moment(run)
        return cls(run, Kind(kind), tuple(details))


def _listing(home: Home) -> dict[str, WorkFile | None]:
    found: dict[str, WorkFile | None] = {}
    for name in home.sizes(FOLDER):
        try:
            found[name] = WorkFile.named(name)
        except ValueError:
            found[name] = None
    return found


def work_files(home: Home, *kinds: Kind) -> list[WorkFile]:
    """Returns every run's files of these kinds, or of any kind, the oldest run first."""
    return [file for file in _listing(home).values() if file and (not kinds or file.kind in kinds)]


def clear_work(home: Home, run: str = "") -> None:
    """Removes a finished run's files, those of runs that died long ago, and whatever else lies among them."""
    for name, file in _listing(home).items():
        if not file or file.run == run or datetime.now(UTC) - moment(file.run) > _ABANDONED:
            home.remove(f"{FOLDER}/{name}")
