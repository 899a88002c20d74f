"""What a sync must fetch: new records, changes to those that the snapshot holds, and retraction notices."""

import math
from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, date, datetime
from pathlib import Path
from typing import NamedTuple

from elsewhere.errors import InputError, RequestFailed, SourceDown
from elsewhere.services.crossref import Crossref
from elsewhere.settings import Settings
from elsewhere.snapshot.index.shard_formats import open_shards
from elsewhere.snapshot.sync.coverage import Coverage, changing_coverage, read_coverage, sync_lock
from elsewhere.snapshot.sync.estimate import estimate_in_words
from elsewhere.snapshot.sync.windows import Window, split_window
from elsewhere.text.notices import FATES
from elsewhere.text.spans import DAY, Span, joined, minus, until

WINDOW = 100_000  # records: about ten minutes of pages
_WINDOWS = 200  # larger ones beyond that. Halving can triple the number, and Airflow maps over at most 1,024
_NOTICES = ",".join(f"update-type:{kind}" for kind in FATES)


class _Survey(NamedTuple):
    coverage: Coverage  # as it will be once the new windows are planned
    new_windows: list[Window]


def sync_day(settings: Settings) -> date:
    """Crossref's days are those of UTC."""
    return settings.as_of or datetime.now(UTC).date()


def _last_ended_day(today: date) -> date:
    """A day that stands for today cannot make the future complete."""
    return min(today, datetime.now(UTC).date()) - DAY


def _missing(wanted: Span, held: list[Span]) -> list[Span]:
    """Each with the held day before it, since records reach the API up to hours late."""
    return joined(
        Span(span.first - DAY, span.last) if any((span.first - one.last) == DAY for one in held) else span
        for span in minus([wanted], held)
    )


def _first_day(coverage: Coverage, first: date | None, today: date, folder: Path) -> date:
    if first and first > today:
        raise InputError(f"A sync cannot start on {first}, which is after today. Give a day up to {today}.")
    if day := first or coverage.follows_from or coverage.files_until:
        return day
    raise InputError(
        f"There is no snapshot in {folder} that shows where to go on. Start one with `elsewhere sync --from DATE`, "
        "where DATE is your earliest submission, or index Crossref's data file first."
    )


def _new_windows(coverage: Coverage, wanted: Span) -> list[Window]:
    today = wanted.last
    blank = Window("registered", wanted, today, _last_ended_day(today))
    unfinished = [window for window in coverage.windows.values() if window.kind == "registered"]
    held = joined([*coverage.registered, *(span for window in unfinished for span in window.covers)])
    to_fetch = _missing(wanted, held)
    planned_today = [window.days for window in unfinished if window.planned_on == today]
    windows = [replace(blank, days=days) for days in minus(to_fetch, planned_today)]
    for changed in _missing(wanted, coverage.deposited):
        also = f"from-update-date:{changed.first},until-update-date:{changed.last}"
        older = until(minus(held, to_fetch), changed.last)
        windows += [replace(blank, kind="deposited", days=days, also=also) for days in older]
    # A retraction that is added to an old record moves only its index date.
    since = f",from-index-date:{coverage.notices_until}" if coverage.notices_until else ""
    windows.append(replace(blank, kind="notices", days=Span(date.min, today), also=_NOTICES + since))
    return [window for window in windows if window.name not in coverage.windows]


def _survey(settings: Settings, first: date | None, crossref: Crossref) -> _Survey:
    folder, today = settings.snapshot_folder, sync_day(settings)
    coverage = (read_coverage(folder) or Coverage()).with_files(open_shards(folder), today)
    first, ended = _first_day(coverage, first, today, folder), _last_ended_day(today)
    # A later first day calls off what an earlier one has left unfinished.
    coverage.windows = {
        name: window
        for name, window in coverage.windows.items()
        if window.kind != "registered" or window.days.last >= first or first == coverage.follows_from
    }
    windows = [_counted(window, crossref) for window in _new_windows(coverage, Span(first, today))]
    coverage.follows_from = first
    coverage.deposited = joined([*coverage.deposited, Span(first, ended)])
    coverage.notices_until = ended
    return _Survey(coverage, windows)


def _count(crossref: Crossref, filter: str) -> int:
    try:
        return crossref.count(filter)
    except RequestFailed as failure:
        raise SourceDown(f"Crossref did not say how many records there are ({failure}). Try again later.") from None


def _counted(window: Window, crossref: Crossref) -> Window:
    return replace(window, records=_count(crossref, window.filter))


def _in_words(survey: _Survey, today: date) -> str:
    windows = [*survey.coverage.windows.values(), *survey.new_windows]
    promised = joined([*survey.coverage.registered, *(span for window in windows for span in window.covers)])
    return estimate_in_words(windows, Coverage(registered=promised).gaps(today))


def estimate_sync(settings: Settings, first: date | None = None) -> str:
    """What a sync would take. It asks for a few counts, and stores nothing."""
    return _in_words(_survey(settings, first, Crossref(settings)), sync_day(settings))


def _store_plan(folder: Path, planned: Coverage, windows: list[Window]) -> list[str]:
    """Another sync may have walked some of the earlier windows meanwhile."""
    with changing_coverage(folder) as coverage:
        empty = [span for window in windows if not window.records for span in window.covers]
        coverage.registered = joined([*coverage.registered, *planned.registered, *empty])
        earlier = {name: window for name, window in coverage.windows.items() if name in planned.windows}
        coverage.windows = earlier | {w.name: w for w in windows if w.records and w.name not in earlier}
        coverage.follows_from, coverage.deposited = planned.follows_from, planned.deposited
        coverage.notices_until = planned.notices_until
        coverage.files, coverage.files_until = planned.files, planned.files_until
        return list(coverage.windows)


def plan_windows(settings: Settings, first: date | None, tell: Callable[[str], object]) -> list[str]:
    """Returns the names of all windows that are still to be walked. `tell` hears first what that will take."""
    folder, crossref = settings.snapshot_folder, Crossref(settings)
    with sync_lock(folder, "plan"):
        survey = _survey(settings, first, crossref)
        tell(_in_words(survey, sync_day(settings)))
        size = max(WINDOW, math.ceil(sum(window.records for window in survey.new_windows) / _WINDOWS))
        windows = [
            part
            for window in survey.new_windows
            for part in split_window(window, size, lambda filter: _count(crossref, filter))
        ]
        return _store_plan(folder, survey.coverage, windows)


def why_not_to_sync(settings: Settings, is_asked_for: bool) -> str:
    """Why a scheduled sync must ask nothing; empty if it may."""
    if settings.source != "snapshot" and is_asked_for:
        raise InputError("This home does not search the snapshot. Set ELSEWHERE_SOURCE=snapshot, and trigger again.")
    if settings.source != "snapshot":
        return "The source is not the snapshot."
    if not is_asked_for and not read_coverage(settings.snapshot_folder):
        return "Nobody has started syncing. Run `elsewhere sync` once, or trigger this with From or Start."
    return ""
