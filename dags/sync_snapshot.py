"""
### Keep the snapshot up to date, without telling Crossref what you look for

Runs every Monday. It does nothing unless `ELSEWHERE_SOURCE` is `snapshot` and you have started syncing, so an offline
home stays offline. Start with `elsewhere sync`, or trigger this with **From** (a new snapshot, or earlier days for
one) or **Start** (a snapshot built from data files).

1. **plan_windows** counts what was registered or deposited since the last complete day, and the new retraction
   notices. Its log says how many records, hours and gigabytes that is.
2. **fetch_window** walks one window into the snapshot. A retry goes on from the last stored page.
3. **fetch_citations** asks for the found papers by DOI, only if `ELSEWHERE_SYNC_CITATIONS` is set.
4. **finish_sync** merges small shards and starts `track_rejections`. It fails instead if a window is left, and the next
   run takes that up.

All workers must see the snapshot (`ELSEWHERE_SNAPSHOT`) under the same path.
"""

import logging
from datetime import date, timedelta
from typing import Any

from airflow.sdk import Asset, CronTriggerTimetable, Param, dag, task
from airflow.sdk.exceptions import AirflowFailException, AirflowSkipException

from elsewhere.errors import ElsewhereError, InputError
from elsewhere.settings import Settings
from elsewhere_tasks.mail import tell_operator
from elsewhere_tasks.settings import settings_with_keys

log = logging.getLogger(__name__)
SNAPSHOT = Asset("elsewhere_snapshot")
MOST_MAPPED = 1024


@dag(
    # Late enough for Sunday's last records to have arrived.
    schedule=CronTriggerTimetable("0 5 * * 1", timezone="UTC", run_immediately=timedelta(0)),
    max_active_runs=1,
    dagrun_timeout=timedelta(days=30),
    doc_md=__doc__,
    on_failure_callback=tell_operator,
    tags=["elsewhere"],
    default_args={"retries": 2, "retry_delay": timedelta(seconds=20), "execution_timeout": timedelta(hours=12)},
    params={
        "from_date": Param(
            None, type=["null", "string"], format="date", title="From", description="Fetch all from this day on."
        ),
        "start": Param(False, type="boolean", title="Start", description="Begin where the data files end."),
    },
)
def sync_snapshot() -> None:
    @task(pool="crossref")
    def plan_windows(**context: Any) -> list[str]:
        from elsewhere.snapshot.sync import plan as sync_plan
        from elsewhere.store.snapshot_folder import make_snapshot_folder

        asked = context["params"]
        first = asked["from_date"] and date.fromisoformat(asked["from_date"])
        try:
            settings = settings_with_keys()
            if why := sync_plan.why_not_to_sync(settings, is_asked_for=bool(first or asked["start"])):
                raise AirflowSkipException(why)
            make_snapshot_folder(settings)
            return sync_plan.plan_windows(settings, first, log.info)[:MOST_MAPPED]
        except InputError as error:
            raise AirflowFailException(str(error)) from None  # a retry would not help

    # As many as Crossref lets fly, which leaves slots of the pool to other DAGs.
    @task(pool="crossref", max_active_tis_per_dag=3)
    def fetch_window(name: str) -> int:
        from elsewhere.errors import SourceDown
        from elsewhere.snapshot.sync import syncing

        try:
            return syncing.fetch_window(settings_with_keys(), name)
        except SourceDown as error:
            raise AirflowFailException(str(error)) from None  # asking again would not be polite

    # These two run even if there was no window to map, or one failed.
    @task(pool="crossref", trigger_rule="all_done")
    def fetch_citations(names: Any) -> int:
        from elsewhere.tracking import citations

        if names is None:
            raise AirflowSkipException("Nothing was planned.")
        return citations.fetch_citations(settings_with_keys())

    @task(trigger_rule="all_done", outlets=[SNAPSHOT])
    def finish_sync(names: Any) -> None:
        from elsewhere.snapshot.sync import syncing

        if names is None:
            raise AirflowSkipException("Nothing was planned.")
        try:
            syncing.finish_sync(Settings.load())
        except ElsewhereError as error:
            raise AirflowFailException(str(error)) from None

    # A run takes its state from its last tasks, and this one carries an earlier failure there.
    @task(trigger_rule="one_failed", retries=0)
    def report_failure() -> None:
        raise AirflowFailException("The sync is unfinished. The log of the first failed task says why.")

    names = plan_windows()
    counts = fetch_window.expand(name=names) >> fetch_citations(names)
    counts >> finish_sync(names)
    [names, counts] >> report_failure()


sync_snapshot()
