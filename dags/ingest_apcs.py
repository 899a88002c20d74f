"""
### Read sheets of article processing charges

Runs every hour, after an upload, and whenever you trigger it. Put a sheet in Jisc's or OpenAPC's layout into
`apc/inbox/` in the Elsewhere home. In a home without a ledger it does nothing.

1. **read_inbox** reads each new file. One that cannot be read moves to `apc/inbox/set-aside/`, beside its reason.
   If that names a flag such as `--currency`, move the file back and trigger a run with the parameter of that name.
2. **publish_ledger** merges the records and publishes the `apc_` tables, if anything has changed.
3. **look_up_titles** searches for the DOIs of records that have only a title, if a source is set. Doubtful ones go to
   a person. Failed searches stay `pending`, and the next run takes them up. It also fetches the journals' figures, if
   `ELSEWHERE_ENRICH` names OpenAlex.
4. **publish_dois** publishes again, with what was found.
5. **announce_tables** gives each table's Asset an event, if the tables were written.
"""

import logging
from datetime import timedelta
from typing import Any

from airflow.sdk import Param, dag, task
from airflow.sdk.exceptions import AirflowFailException, AirflowSkipException

from elsewhere.errors import InputError
from elsewhere_tasks.mail import tell_operator_once_a_day
from elsewhere_tasks.settings import settings_with_keys, task_settings
from elsewhere_tasks.tables import LEDGER, announce

log = logging.getLogger(__name__)
_OPTIONAL = ["null", "string"]


@dag(
    schedule="@hourly",
    max_active_runs=1,
    dagrun_timeout=timedelta(days=2),
    doc_md=__doc__,
    on_failure_callback=tell_operator_once_a_day,
    tags=["elsewhere", "apc"],
    default_args={"retries": 1, "execution_timeout": timedelta(hours=12)},
    params={
        "institution": Param(None, type=_OPTIONAL, title="Institution", description="For rows that name none."),
        "period": Param(
            None, type=_OPTIONAL, pattern=r"^(19|20)\d\d$", title="Period", description="A year, for rows without one."
        ),
        "currency": Param(
            None,
            type=_OPTIONAL,
            pattern=r"^[A-Za-z]{3}$",
            title="Currency",
            description="A code such as EUR, for amounts that name none.",
        ),
        "decimal_mark": Param(
            None,
            type=_OPTIONAL,
            enum=[None, "point", "comma"],
            title="Decimal mark",
            description="For a sheet in which 1.650 is unclear: point (1,650.50) or comma (1.650,50).",
        ),
        "date_order": Param(
            None,
            type=_OPTIONAL,
            enum=[None, "dmy", "mdy"],
            title="Date order",
            description="For a sheet in which 04/03/2021 could be either: dmy (day first) or mdy (month first).",
        ),
        "lookup": Param(True, type="boolean", title="Look up", description="Search for the DOIs of bare titles."),
    },
)
def ingest_apcs() -> None:
    @task
    def read_inbox(**context: Any) -> int:
        from elsewhere.apc.ingest import ingest_inbox
        from elsewhere.apc.records import has_ledger

        params = context["params"]
        settings = task_settings(date_order=params["date_order"])
        given = {name: params[name] or "" for name in ("institution", "period", "currency", "decimal_mark")}
        added, set_aside = ingest_inbox(settings, **given)
        if set_aside:
            log.warning("%d files were moved to apc/inbox/set-aside/, each with its reason.", set_aside)
        if not has_ledger(settings):
            raise AirflowSkipException("This home has no ledger.")
        return added

    @task(pool="crossref")
    def look_up_titles(**context: Any) -> int:
        from elsewhere.apc import lookups
        from elsewhere.jobs import ledger

        settings = settings_with_keys()
        if context["params"]["lookup"] and (trouble := lookups.fetch_journal_metrics(settings).trouble):
            log.warning(trouble)
        if not (context["params"]["lookup"] and lookups.has_source(settings)):
            return 0
        try:
            done = ledger.look_up_titles(settings)
        except InputError as error:
            raise AirflowFailException(str(error)) from None
        if done.stopped:
            raise AirflowFailException(done.stopped)
        if done.failed:
            log.warning("%d searches failed. They stay pending, and the next run takes them up.", done.failed)
        return done.searches

    @task
    def publish_ledger() -> None:
        from elsewhere.jobs.refresh import Effort, refresh
        from elsewhere.store.schemas.apc import PAYMENTS

        refresh(task_settings(), up_to=Effort.ORDINARY, insist_on=[PAYMENTS])

    first = publish_ledger()
    last = publish_ledger.override(task_id="publish_dois")()
    read_inbox() >> first >> look_up_titles() >> last >> announce(LEDGER, only_if_written=True)


ingest_apcs()
