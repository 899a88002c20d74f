"""Plans what a sync must fetch: new records, changes to those that the snapshot holds, and retraction notices.

A survey compares the snapshot's coverage with the days that are wanted, and asks Crossref how large each missing list
is. That is enough for an estimate. A plan then cuts the lists into windows, and stores them with the coverage.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, date, datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple

from elsewhere.errors import InputError, RequestFailed, SourceDown
from elsewhere.services.crossref import Crossref
from elsewhere.settings import Settings
from elsewhere.snapshot.index.shard_formats import open_shards
from elsewhere.snapshot.sync.coverage import Coverage, changing_coverage, read_coverage, sync_lock
from elsewhere.snapshot.sync.estimate import estimate_in_words
from elsewhere.snapshot.sync.windows import Window, WindowKind, days_covered_by, split_window
from elsewhere.text.notices import FATES
from elsewhere.text.spans import DAY, Span, joined, minus, until

WINDOW = 100_000  # records: about ten minutes of pages
# Windows grow rather than exceed this number. Halving can triple it, and Airflow maps over at most 1,024.
_MOST_WINDOWS = 200
_NOTICES_FILTER = ",".join(f"update-type:{name}" for name in FATES)


class _Survey(NamedTuple):
    coverage: Coverage  # as it will be once the new windows are planned
    new_windows: list[Window]  # counted, and not yet split


def sync_day(settings: Settings) -> date:
    """Returns the day that a sync takes for today. Crossref's days are those of UTC."""
    return settings.as_of or datetime.now(UTC).date()


def _last_ended_day(today: date) -> date:
    """Returns the day before today, or before the real today: `--as-of` cannot make the future complete."""
    return min(today, datetime.now(UTC).date()) - DAY


def _first_day(coverage: Coverage, asked_for: date | None, today: date, folder: Path) -> date:
    """Returns the day from which to sync: the one asked for, that of the last sync, or the data files' last."""
    if asked_for and asked_for > today:
        raise InputError(f"A sync cannot start on {asked_for}, which is after today. Give a day up to {today}.")
    day = asked_for or coverage.follows_from or coverage.files_until
    if not day:
        raise InputError(
            f"There is no snapshot in {folder} that shows where to go on. Start one with `elsewhere sync --from DATE`, "
            "where DATE is your earliest submission, or index Crossref's data file first."
        )
    return day


def _days_to_fetch(wanted: Span, held: list[Span]) -> list[Span]:
    """Returns the wanted days that are not held, each run of them with the held day before it.

    That day is fetched again, since records reach the API up to hours late.
    """
    to_fetch = []
    for missing in minus([wanted], held):
        follows_a_held_day = any(missing.first - span.last == DAY for span in held)
        first = missing.first - DAY if follows_a_held_day else missing.first
        to_fetch.append(Span(first, missing.last))
    return joined(to_fetch)


def _new_windows(coverage: Coverage, first: date, today: date) -> list[Window]:
    """Returns the lists that must be fetched besides the unfinished windows, each as one window that is not counted."""
    complete_until = _last_ended_day(today)

    def new_window(kind: WindowKind, days: Span, also: str = "") -> Window:
        return Window(kind, days, planned_on=today, complete_until=complete_until, also=also)

    wanted = Span(first, today)
    unfinished = [window for window in coverage.windows.values() if window.kind == "registered"]
    held_or_planned = joined(coverage.registered + days_covered_by(unfinished))
    to_fetch = _days_to_fetch(wanted, held_or_planned)

    # New records. No window covers today, so without this a second sync on one day would plan it again.
    planned_today = [window.days for window in unfinished if window.planned_on == today]
    windows = [new_window("registered", days) for days in minus(to_fetch, planned_today)]

    # Changes to the records that are not fetched anyway.
    not_fetched = minus(held_or_planned, to_fetch)
    for changed in _days_to_fetch(wanted, coverage.deposited):
        changed_filter = f"from-update-date:{changed.first},until-update-date:{changed.last}"
        windows += [new_window("deposited", days, changed_filter) for days in until(not_fetched, changed.last)]

    # Notices of any age. A retraction that is added to an old record moves only its index date.
    notices_filter = _NOTICES_FILTER
    if coverage.notices_until:
        notices_filter += f",from-index-date:{coverage.notices_until}"
    windows.append(new_window("notices", Span(date.min, today), notices_filter))

    return [window for window in windows if window.name not in coverage.windows]


def _call_off_windows_before(coverage: Coverage, first: date) -> None:
    """Drops the unfinished windows of new records that end before this day."""
    for name, window in list(coverage.windows.items()):
        if window.kind == "registered" and window.days.last < first:
            del coverage.windows[name]


def _count(crossref: Crossref, filter: str) -> int:
    try:
        return crossref.count(filter)
    except RequestFailed as failure:
        raise SourceDown(f"Crossref did not say how many records there are ({failure}). Try again later.") from None


def _survey(settings: Settings, asked_for: date | None, crossref: Crossref) -> _Survey:
    """Works out what a sync from this day must fetch, and counts it. Nothing is stored."""
    folder = settings.snapshot_folder
    today = sync_day(settings)
    stored = read_coverage(folder) or Coverage()
    coverage = stored.with_files(open_shards(folder), today)
    first = _first_day(coverage, asked_for, today, folder)
    last_ended = _last_ended_day(today)
    if first != coverage.follows_from:
        _call_off_windows_before(coverage, first)

    windows = _new_windows(coverage, first, today)
    counted_windows = [replace(window, records=_count(crossref, window.filter)) for window in windows]
    coverage.follows_from = first
    coverage.deposited = joined([*coverage.deposited, Span(first, last_ended)])
    coverage.notices_until = last_ended
    return _Survey(coverage, counted_windows)


def _survey_in_words(survey: _Survey, today: date) -> str:
    windows = [*survey.coverage.windows.values(), *survey.new_windows]
    afterwards = Coverage(registered=joined(survey.coverage.registered + days_covered_by(windows)))
    return estimate_in_words(windows, afterwards.gaps(today))


def estimate_sync(settings: Settings, first: date | None = None) -> str:
    """Returns in words what a sync would take. It asks for a few counts, and stores nothing."""
    survey = _survey(settings, first, Crossref(settings))
    return _survey_in_words(survey, sync_day(settings))


def _store_plan(folder: Path, planned: Coverage, new_windows: list[Window]) -> list[str]:
    """Adds a plan to the stored coverage, and returns the names of all windows that are still to be walked.

    The coverage is read afresh, since another sync may have walked some of the earlier windows meanwhile.
    """
    with changing_coverage(folder) as coverage:
        empty_windows = [window for window in new_windows if not window.records]  # these need no walk
        coverage.registered = joined(coverage.registered + planned.registered + days_covered_by(empty_windows))
        coverage.windows = {name: window for name, window in coverage.windows.items() if name in planned.windows}
        for window in new_windows:
            if window.records:
                coverage.windows.setdefault(window.name, window)
        coverage.follows_from = planned.follows_from
        coverage.deposited = planned.deposited
        coverage.notices_until = planned.notices_until
        coverage.files = planned.files
        coverage.files_until = planned.files_until
        return list(coverage.windows)


def plan_windows(settings: Settings, first: date | None, tell: Callable[[str], object]) -> list[str]:
    """Plans a sync, and returns the names of all windows that are still to be walked. `tell` is given the estimate."""
    folder = settings.snapshot_folder
    crossref = Crossref(settings)
    with sync_lock(folder, "plan"):
        survey = _survey(settings, first, crossref)
        tell(_survey_in_words(survey, sync_day(settings)))
        records = sum(window.records for window in survey.new_windows)
        window_size = max(WINDOW, math.ceil(records / _MOST_WINDOWS))
        windows: list[Window] = []
        for whole_list in survey.new_windows:
            windows += split_window(whole_list, window_size, partial(_count, crossref))
        return _store_plan(folder, survey.coverage, windows)


def why_not_to_sync(settings: Settings, is_asked_for: bool) -> str:
    """Returns the reason why a DAG run must not sync, or an empty text if it may."""
    if settings.source != "snapshot" and is_asked_for:
        raise InputError("This home does not search the snapshot. Set ELSEWHERE_SOURCE=snapshot, and trigger again.")
    if settings.source != "snapshot":
        return "The source is not the snapshot."
    if not is_asked_for and not read_coverage(settings.snapshot_folder):
        return "Nobody has started syncing. Run `elsewhere sync` once, or trigger this with From or Start."
    return ""
