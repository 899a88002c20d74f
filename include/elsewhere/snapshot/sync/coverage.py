"""Keeps track of which days a synced snapshot covers, and of the windows that are still to be walked.

One small file holds both, so a window's days become covered in the same write that removes the window.
"""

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
from elsewhere.snapshot.index.manifests import ListedShards, content_version
from elsewhere.snapshot.index.names import SyncedBatchName, Version
from elsewhere.snapshot.index.registrations import registration_days
from elsewhere.snapshot.index.shard import Shard
from elsewhere.snapshot.sync.windows import Window
from elsewhere.text.periods import first_day
from elsewhere.text.spans import DAY, Span, joined, minus, spans_from, spans_text, until

_FORMAT = 1
_FOLDER = ".sync"
_FILE = "coverage.json"


def _data_file_keys(shard: Shard) -> list[str]:
    """Returns the keys of a shard's `files`, without those of the batches that syncs have fetched."""
    files = shard.manifest["files"]
    return [key for key, origin in files.items() if SyncedBatchName.parse(str(origin)) is None]


def _newest_registration_in_files(shards: list[Shard], today: date) -> date | None:
    """Returns the newest registration in the shards that hold only data files. One in the future is a mistake."""
    days: set[date] = set()
    for shard in shards:
        has_only_data_files = len(_data_file_keys(shard)) == len(shard.manifest["files"])
        if has_only_data_files:
            days.update(map(first_day, registration_days(shard)))
    return max((day for day in days if day <= today), default=None)


@dataclass
class Coverage:
    """Says what syncs have fetched and planned. The file stores these fields under their names."""

    follows_from: date | None = None  # a sync fetches whatever is missing from this day on
    registered: list[Span] = field(default_factory=list)  # the days whose registrations are all in the snapshot
    # These two move when windows are planned, since a window stays in `windows` until it has been walked.
    deposited: list[Span] = field(default_factory=list)  # the days whose changes to older records are fetched
    notices_until: date | None = None  # the last day whose new notices are fetched
    windows: dict[str, Window] = field(default_factory=dict)  # the unfinished ones, by name
    files: str = ""  # a digest of the data files that have been taken into account
    files_until: date | None = None  # their newest registration

    def complete_until(self, today: date) -> date:
        """Returns the last covered day up to today, or today if there is none."""
        return max((span.last for span in until(self.registered, today)), default=today)

    def gaps(self, today: date) -> list[Span]:
        """Returns the days before the last covered one that are not covered.

        The days since the last sync are no gap: no source knows what comes after its last day.
        """
        last = self.registered[-1].last if self.registered else today
        return minus([Span(date.min, min(last, today))], self.registered)

    def with_files(self, shards: list[Shard], today: date) -> "Coverage":
        """Returns this coverage with the data files taken into account that were indexed since it was stored.

        Data files count as covering every day up to their newest registration.
        """
        keys = {key for shard in shards for key in _data_file_keys(shard)}
        files = digest(*sorted(keys))
        if files == self.files:
            return self
        newest = _newest_registration_in_files(shards, today)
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


def snapshot_version(listed: ListedShards, coverage: Coverage | None) -> str:
    """Returns the `Version` of a snapshot with these shards and this coverage, as it is stored.

    The covered days are part of it, because a gap can close without a single new record, and searches must then be due
    all the same.
    """
    days = digest(spans_text(coverage.registered)) if coverage else ""
    return str(Version(content_version(listed), days))


def _optional_day(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None


def _window_from(stored: dict[str, Any]) -> Window:
    first, last = stored["days"]
    parsed: dict[str, Any] = {
        "days": Span(date.fromisoformat(first), date.fromisoformat(last)),
        "planned_on": date.fromisoformat(stored["planned_on"]),
        "complete_until": date.fromisoformat(stored["complete_until"]),
    }
    return Window(**(stored | parsed))


def read_coverage(folder: Path) -> Coverage | None:
    """Returns a snapshot's coverage, or None if it has never been synced."""
    file = folder / _FOLDER / _FILE
    try:
        stored = json.loads(file.read_text())
        if stored["format"] > _FORMAT:
            raise InputError(f"The snapshot in {folder} was synced by a later release. Upgrade Elsewhere.")
        return Coverage(
            follows_from=_optional_day(stored["follows_from"]),
            registered=spans_from(stored["registered"]),
            deposited=spans_from(stored["deposited"]),
            notices_until=_optional_day(stored["notices_until"]),
            windows={name: _window_from(window) for name, window in stored["windows"].items()},
            files=stored["files"],
            files_until=_optional_day(stored["files_until"]),
        )
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{file} is damaged. Restore it from a backup, or build the snapshot again.") from None


def _write_coverage(folder: Path, coverage: Coverage) -> None:
    stored: dict[str, Any] = {"format": _FORMAT, **asdict(coverage)}
    stored["registered"] = spans_text(coverage.registered)
    stored["deposited"] = spans_text(coverage.deposited)
    file = folder / _FOLDER / _FILE
    draft = file.with_suffix(".draft")
    with draft.open("w") as stream:
        json.dump(stored, stream, default=str, indent=1)
        stream.flush()
        os.fsync(stream.fileno())
    draft.replace(file)


def sync_lock(folder: Path, name: str) -> FileLock:
    """Returns one of the locks of syncing: that of the plan, of the coverage, or of a window by its name."""
    (folder / _FOLDER).mkdir(parents=True, exist_ok=True)
    return FileLock(folder / _FOLDER / f"{name}.lock")


@contextmanager
def changing_coverage(folder: Path) -> Iterator[Coverage]:
    """Gives the coverage under its lock, and stores it when the block ends without an error."""
    with sync_lock(folder, "coverage"):
        coverage = read_coverage(folder) or Coverage()
        yield coverage
        _write_coverage(folder, coverage)
