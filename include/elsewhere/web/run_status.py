"""Works out what every page says of the runs. Airflow knows which are going, and the home how far they are."""

import logging
import math
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from elsewhere.jobs.waiting import ask_to_refresh, last_waiting_request
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.runs.log import Advance, advance_of, find_run, last_command_run
from elsewhere.settings import Settings
from elsewhere.store.home import Home, moment
from elsewhere.store.table import Row
from elsewhere.text.plain import counted
from elsewhere.tracking.changes import Cause
from elsewhere.web.host import REPUBLISHING, TRACKING, DagState, Host

log = logging.getLogger(__name__)
_CAUSES = {
    "source": "Crossref could not be reached, or refused our searches. What was not searched is shown as pending.",
    "settings": "A setting has to be mended by whoever runs Elsewhere for you.",
    "other": "It stopped before the end. Nothing that was found is lost.",
}
_TO_START = timedelta(minutes=1)
_NOT_APPLIED = "Your latest changes are stored, but the figures could not be brought up to date."


@dataclass(frozen=True)
class Failure:
    said: str
    detail: str
    dag_id: str  # to try again


@dataclass(frozen=True)
class RunStatus:
    doing: str = ""  # empty unless something is going
    share: float | None = None
    last_ended: datetime | None = None
    next_due: datetime | None = None
    is_paused: bool = False
    failure: Failure | None = None


def _time_left(left: timedelta) -> str:
    minutes = math.ceil(left.total_seconds() / 60)
    if minutes <= 1:
        return "Less than a minute"
    return f"About {counted(minutes, 'minute') if minutes < 100 else counted(round(minutes / 60), 'hour')}"


def _searching(advance: Advance, visible: VisibleJournals) -> RunStatus:
    if advance.done == advance.due:
        return RunStatus("A run is going. It has searched, and is working out the results.", 1.0)
    share = advance.done / advance.due
    # The counts are of all journals.
    far = f"{math.floor(100 * share)}% of the" if visible.is_restricted else f"{advance.done:,} of {advance.due:,}"
    left = f" {_time_left(advance.left)} left." if advance.left else ""
    return RunStatus(f"A run is going: {far} searches made.{left}", share)


def _going(home: Home, tracking: DagState, command: Row | None, visible: VisibleJournals) -> RunStatus | None:
    run = find_run(home, tracking.running) if tracking.running else command
    if run and run["state"] == "running":
        return _searching(advance_of(home, run), visible)
    if tracking.running:
        return RunStatus("A run is ending." if run else "A run is starting.")
    return RunStatus("A run is about to start.") if tracking.is_queued and not tracking.is_paused else None


def _failure(run: Row | None, visible: VisibleJournals) -> Failure:
    said = _CAUSES[(run and run["cause"]) or "other"]
    detail = (run["why"] or "") if run and not visible.is_restricted else ""
    return Failure(f"The last run failed. {said}", detail, TRACKING)


def _last_run(
    home: Home, tracking: DagState, command: Row | None, visible: VisibleJournals
) -> tuple[datetime | None, Failure | None]:
    if command and not (tracking.last_ended and tracking.last_ended > moment(command["stamp"])):
        return moment(command["stamp"]), _failure(command, visible) if command["state"] == "failed" else None
    return tracking.last_ended, _failure(find_run(home, tracking.last), visible) if tracking.last_failed else None


def run_status(settings: Settings, host: Host, visible: VisibleJournals) -> RunStatus:
    home = Home.of(settings)
    tracking = host.state(TRACKING)
    republishing = host.state(REPUBLISHING)
    command = last_command_run(home)
    if going := _going(home, tracking, command, visible):
        return going
    waiting = last_waiting_request(home)
    is_on_its_way = waiting and datetime.now(UTC) - waiting < _TO_START and not republishing.last_failed
    if republishing.running or ((republishing.is_queued or is_on_its_way) and not republishing.is_paused):
        return RunStatus("The figures are being brought up to date with the latest changes.")
    ended, failure = _last_run(home, tracking, command, visible)
    if not failure and (republishing.last_failed or waiting):
        failure = Failure(_NOT_APPLIED, "", REPUBLISHING)
    return RunStatus("", None, ended, tracking.next_due, tracking.is_paused, failure)


def start(host: Host, dag_id: str, who: str) -> None:
    """Starts a DAG, unless a run of it is queued. That one has not looked at the home yet, and will do."""
    if not host.state(dag_id).is_queued:
        host.trigger(dag_id, who)


def refresh_soon(settings: Settings, host: Host, who: str, cause: Cause) -> None:
    """Has a DAG refresh the home. Starting one can take seconds, so the request does not wait for that.

    A failure shows in the line about runs.
    """

    def start_it() -> None:
        try:
            start(host, REPUBLISHING, who)
        except Exception:
            log.exception("The DAG %s could not be started.", REPUBLISHING)

    ask_to_refresh(settings, cause)
    host.later(start_it)
