"""
### Read new exports from the inbox

Runs every hour, and whenever you trigger it. Put a journal's export into `inbox/` in the Elsewhere home.

- Files are known by their content. The same file again changes nothing, and an overlapping one updates its
  manuscripts. A file that was withdrawn is not read again.
- A file that cannot be read, or is plainly no export, moves to `inbox/set-aside/`, beside a `.reason.txt`.
  The others go on.
- Rows that are not tracked are listed, with the reason, in the table `ingest_problems`.
- If any manuscript was added or changed, `track_rejections` starts. Otherwise the last task is skipped.
"""

import logging
from datetime import timedelta
from typing import Any

from airflow.sdk import Asset, Param, dag, task
from airflow.sdk.exceptions import AirflowSkipException

from elsewhere_tasks.mail import tell_operator_once_a_day
from elsewhere_tasks.settings import task_settings

log = logging.getLogger(__name__)


@dag(
    schedule="@hourly",
    max_active_runs=1,
    doc_md=__doc__,
    on_failure_callback=tell_operator_once_a_day,
    tags=["elsewhere"],
    default_args={"retries": 1, "execution_timeout": timedelta(hours=2)},
    params={
        "date_order": Param(
            None,
            type=["null", "string"],
            enum=[None, "dmy", "mdy"],
            title="Date order",
            description="For a file in which 04/03/2021 could be either: dmy (day first) or mdy (month first).",
        ),
    },
)
def ingest_exports() -> None:
    @task
    def read_inbox(**context: Any) -> int:
        from elsewhere.jobs.refresh import Effort, refresh
        from elsewhere.register.inbox import ingest_inbox

        settings = task_settings(date_order=context["params"]["date_order"])
        done = ingest_inbox(settings)
        refresh(settings, up_to=Effort.LIGHT)  # track_rejections does the rest
        for identifier, effect in done.effects.items():
            log.info("Import %s: %s.", identifier, effect)
        log.info("Read %d new files, with %d rows that are unusable.", len(done.effects), done.bad_rows)
        if done.set_aside:
            log.warning("%d files were moved to inbox/set-aside/, each with its reason.", len(done.set_aside))
        return done.changed

    @task(outlets=[Asset("elsewhere_manuscripts")])
    def announce_manuscripts(changed: Any) -> None:
        if not changed:
            raise AirflowSkipException("No manuscript changed.")

    announce_manuscripts(read_inbox())


ingest_exports()
