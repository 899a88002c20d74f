"""
### Bring the tables up to date with what was changed on the pages

The pages start it after a verdict, a note on a flag, a withdrawal, a renaming, an erasure, a new setting or an APC
record. It takes up all that is waiting, and makes no request. Trigger it yourself to publish the tables again.
"""

import os
from datetime import timedelta

from airflow.sdk import dag, task

from elsewhere_tasks.mail import tell_operator
from elsewhere_tasks.settings import task_settings
from elsewhere_tasks.tables import LEDGER, LINKING, TRACKING, announce


@dag(
    schedule=None,
    max_active_runs=1,
    is_paused_upon_creation=False,  # it does only what a person has just asked for
    doc_md=__doc__,
    on_failure_callback=tell_operator,
    tags=["elsewhere"],
    default_args={
        "retries": 1,
        "retry_delay": timedelta(seconds=20),
        "priority_weight": 20,
        "execution_timeout": timedelta(hours=2),
    },
)
def republish_tables() -> None:
    @task
    def republish() -> int:
        os.nice(10)  # the pages go first, where they share the machine
        from elsewhere.jobs.waiting import refresh_as_asked

        return refresh_as_asked(task_settings())

    republish() >> [
        announce(TRACKING, only_if_written=True),
        announce(LEDGER, "announce_ledger", only_if_written=True),
        announce(LINKING, "announce_linking", only_if_written=True),
    ]


republish_tables()
