"""Which days a synced snapshot covers, and which windows are still to be walked. One small file holds both."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any

from filelock import FileLock

from elsewhere.errors import InputError
from elsewhere.records import digest
from elsewhere.snapshot.index.registrations import registration_days
from elsewhere.snapshot.index.shard import Shard
from elsewhere.snapshot.sync.windows import Window
from elsewhere.text.periods import first_day
from elsewhere.text.spans import DAY, Span, joined, minus, spans_from, spans_text, until

SYNCED = "sync:"  # starts the name of every batch that a sync adds
_FORMAT = 1
_FOLDER = ".sync"


@dataclass
class Coverage:
    follows_from: date | None = None  # a sync fetches whatever is missing from this day on
    registered: list[Span] = field(default_factory=list)  # the days whose registrations are all in the snapshot
    # These two move when windows are planned, since a window stays in `windows` until it has been walked.
    deposited: list[Span] = field(default_factory=list)  # the days whose changes to older records are fetched
    notices_until: date | None = None
    windows: dict[str, Window] = field(default_factory=dict)
    files: str = ""  # stands for the data files that have been taken into account
    files_until: date | None = None

    def complete_until(self, today: date) -> date:
        return max((span.last for span in until(self.registered, today)), default=today)

    def gaps(self, today: date) -> list[Span]:
        """The days since the last sync are no gap: no source knows what comes after its last day."""
        last = self.registered[-1].last if self.registered else today
        return minus([Span(date.min, min(last, today))], self.registered)

    def with_files(self, shards: list[Shard], today: date) -> "Coverage":
        """Data files cover everything up to their newest registration. One in the future is a mistake."""
        marks = {mark for shard in shards for mark, name in shard.manifest["files"].items() if not _is_synced(name)}
        files = digest(*sorted(marks))
        if files == self.files:
            return self
        unsynced = [shard for shard in shards if not any(map(_is_synced, shard.manifest["files"].values()))]
        days = {first_day(day) for shard in unsynced for day in registration_days(shard.path, shard.manifest)}
        newest = max((day for day in days if day <= today), default=None)
        if not newest:
            return replace(self, files=files)
        covered = [Span(date.min, min(newest, today - DAY))]
        # Files that come after a sync may hide newer records, so what has changed since their end is fetched again.
        return replace(
            self,
            registered=joined(self.registered + covered),
            deposited=covered,
            notices_until=None,
            files=files,
            files_until=max(newest, self.files_until or newest),
        )


def with_days(mark: str, coverage: Coverage | None) -> str:
    """A gap can close without a single new record, and searches must then be due all the same."""
    return f"{mark}+{digest(spans_text(coverage.registered))}" if coverage else mark


def without_days(mark: str) -> str:
    return mark.partition("+")[0]


def _is_synced(name: object) -> bool:
    return str(name).startswith(SYNCED)


def _day(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None


def _window_from(stored: dict[str, Any]) -> Window:
    days: dict[str, Any] = {name: date.fromisoformat(stored[name]) for name in ("planned_on", "complete_until")}
    days["days"] = Span(*map(date.fromisoformat, stored["days"]))
    return Window(**stored | days)


def read_coverage(folder: Path) -> Coverage | None:
    """None for a snapshot that has never been synced."""
    file = folder / _FOLDER / "coverage.json"
    try:
        stored = json.loads(file.read_text())
        if stored["format"] > _FORMAT:
            raise InputError(f"The snapshot in {folder} was synced by a later release. Upgrade Elsewhere.")
        return Coverage(
            _day(stored["follows_from"]),
            spans_from(stored["registered"]),
            spans_from(stored["deposited"]),
            _day(stored["notices_until"]),
            {name: _window_from(window) for name, window in stored["windows"].items()},
            stored["files"],
            _day(stored["files_until"]),
        )
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{file} is damaged. Restore it from a backup, or build the snapshot again.") from None


def _write_coverage(folder: Path, coverage: Coverage) -> None:
    spans = {"registered": spans_text(coverage.registered), "deposited": spans_text(coverage.deposited)}
    draft = folder / _FOLDER / "coverage.draft"
    with draft.open("w") as file:
        json.dump({"format": _FORMAT} | asdict(coverage) | spans, file, default=str, indent=1)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(draft.with_suffix(".json"))


def sync_lock(folder: Path, name: str) -> FileLock:
    (folder / _FOLDER).mkdir(parents=True, exist_ok=True)
    return FileLock(folder / _FOLDER / f"{name}.lock")


@contextmanager
def changing_coverage(folder: Path) -> Iterator[Coverage]:
    """What is changed in it is stored at the end, all or nothing."""
    with sync_lock(folder, "coverage"):
        coverage = read_coverage(folder) or Coverage()
        yield coverage
        _write_coverage(folder, coverage)
