"""
### Find where rejected manuscripts were published

Runs on the first of each month, after an export has changed something, after a sync, and whenever you trigger it.

1. **plan_searches** lists what is due: new manuscripts, failed searches, those without an exact match (monthly for
   two years, quarterly until five, and whenever the source changes), and found papers whose citations and retractions
   need refreshing. After an upgrade, it first compares the newly shipped model with the home's own.
2. **search_partition** asks Crossref or the local snapshot. A retry repeats no finished search.
3. **fetch_abstracts** asks the services in `ELSEWHERE_ENRICH`, by DOI, for candidates' abstracts that Crossref lacks
   and that could change a decision. If one fails, the log says so, the run goes on, and the next run asks again.
4. **publish_outcomes** scores the candidates and brings the outcomes up to date, even if nothing was due.
5. **fetch_journal_figures** asks OpenAlex, if `ELSEWHERE_ENRICH` names it, for the journals' figures and the found
   papers' citations against their field. If it fails, the run goes on.
6. **publish_report** refreshes all other tables but those of linking, and writes `reports/report.html` in the home.
   **announce_tables** then gives each table's Asset an event, with its URI and row count.
7. **send_digests** e-mails those who asked for it, through the connection `smtp_default`: after every scheduled run,
   and after one that an Asset started if there is news. A mail server that is down fails nothing.
8. **check_finished** fails if Crossref blocked us or stayed down, or a partition died. What was found is published
   all the same. The rest is `pending`, and the next run takes it up.

The parameters narrow what is searched. The tables always cover every manuscript.
"""

import logging
from datetime import date, timedelta
from typing import Any

from airflow.sdk import Asset, AssetOrTimeSchedule, CronTriggerTimetable, Param, dag, task
from airflow.sdk.exceptions import AirflowFailException

from elsewhere.errors import InputError
from elsewhere_tasks.mail import base_url, send_mail, tell_operator
from elsewhere_tasks.settings import settings_with_keys, task_settings
from elsewhere_tasks.tables import TRACKING, announce

log = logging.getLogger(__name__)
OUTCOMES = Asset("elsewhere_outcomes")
DAY: dict[str, Any] = {"type": ["null", "string"], "format": "date"}


@dag(
    schedule=AssetOrTimeSchedule(
        timetable=CronTriggerTimetable("0 2 1 * *", timezone="UTC", run_immediately=timedelta(0)),
        assets=Asset("elsewhere_manuscripts") | Asset("elsewhere_snapshot"),
    ),
    max_active_runs=1,
    dagrun_timeout=timedelta(days=7),
    doc_md=__doc__,
    on_failure_callback=tell_operator,
    tags=["elsewhere"],
    default_args={
        "retries": 2,
        "retry_delay": timedelta(seconds=20),
        "priority_weight": 10,
        "weight_rule": "absolute",
        "execution_timeout": timedelta(hours=6),
    },
    params={
        "journal": Param(
            None, type=["null", "string"], title="Journal", description="Search only for its manuscripts."
        ),
        "decided_from": Param(None, **DAY, title="Decided from", description="Only decisions on or after this day."),
        "decided_until": Param(None, **DAY, title="Decided until", description="Only decisions up to this day."),
        "limit": Param(None, type=["null", "integer"], minimum=1, title="Limit", description="Searches, for a trial."),
        "search_again": Param(False, type="boolean", title="Search again", description="Even those not due."),
        "digest": Param(False, type="boolean", title="Digest", description="Send it, as after a scheduled run."),
    },
)
def track_rejections() -> None:
    @task(multiple_outputs=False)
    def plan_searches(**context: Any) -> dict[str, Any]:
        from elsewhere.jobs.refresh import finish_erasures
        from elsewhere.jobs.track import plan_run
        from elsewhere.jobs.upgrade import try_shipped_model
        from elsewhere.runs.log import note_plan, noting_failure
        from elsewhere.store.home import Home
        from elsewhere.tracking.plan import Scope

        asked = context["params"]
        first, last = (asked[name] and date.fromisoformat(asked[name]) for name in ("decided_from", "decided_until"))
        scope = Scope(asked["journal"] or "", first, last, asked["limit"], asked["search_again"])
        try:
            settings = settings_with_keys()
            with noting_failure(Home.of(settings), context["run_id"]):
                finish_erasures(settings)
                if news := try_shipped_model(settings):
                    log.info("%s", news)
                due = plan_run(settings, scope)
            note_plan(Home.of(settings), context["run_id"], due)
        except InputError as error:
            raise AirflowFailException(str(error)) from None  # a retry would not help
        log.info("Due: %d searches and %d refreshes.", due.searches, due.refreshes)
        return {"run": due.run, "partitions": due.partitions}

    @task
    def list_partitions(plan: Any) -> list[str]:
        return list(plan["partitions"])

    # One slot of the pool stays free for training, which gives way request by request.
    @task(pool="crossref", max_active_tis_per_dag=4, multiple_outputs=False)
    def search_partition(partition: str) -> Any:
        from elsewhere.tracking import search

        return search.search_partition(settings_with_keys(), partition)

    @task(trigger_rule="all_done")
    def fetch_abstracts(plan: Any) -> int:
        from elsewhere.tracking import enrichment

        if not plan:
            raise AirflowFailException("Nothing was planned. The log of plan_searches says why.")
        enriched = enrichment.fetch_abstracts(settings_with_keys(), plan["run"])
        for trouble in enriched.troubles:
            log.warning(trouble)
        log.info("Fetched %d abstracts.", enriched.found)
        return enriched.found

    @task(trigger_rule="all_done", outlets=[OUTCOMES], multiple_outputs=False)
    def publish_outcomes(plan: Any, **context: Any) -> dict[str, int]:
        from elsewhere.jobs.track import finish_run
        from elsewhere.tracking.publish import count_statuses

        if not plan:
            raise AirflowFailException("Nothing was planned. The log of plan_searches says why.")
        settings = task_settings()
        finish_run(settings, plan["run"])
        counts = count_statuses(settings)
        context["outlet_events"][OUTCOMES].extra = counts
        return counts

    @task
    def fetch_journal_figures() -> int:
        from elsewhere.jobs.track import fetch_open_metrics

        fetched = fetch_open_metrics(settings_with_keys())
        if fetched.trouble:
            log.warning(fetched.trouble)
        return fetched.answers

    @task
    def publish_report() -> str:
        from elsewhere.jobs.refresh import Effort, refresh
        from elsewhere.reports.report import REPORT
        from elsewhere.store.home import Home
        from elsewhere.store.home_settings import Extra, ask_for

        settings = task_settings()
        ask_for(Home.of(settings), Extra.REPORT)
        refresh(settings, up_to=Effort.ORDINARY)  # link_articles does the rest
        return f"{settings.home}/{REPORT}"

    @task
    def send_digests(**context: Any) -> int:
        from elsewhere.jobs import mail

        kind, is_asked_for = context["dag_run"].run_type, context["params"]["digest"]
        if kind not in ("scheduled", "asset_triggered") and not is_asked_for:
            return 0
        only_news = kind == "asset_triggered"
        return mail.send_digests(task_settings(), context["run_id"], f"{base_url()}/elsewhere", send_mail, only_news)

    @task(trigger_rule="all_done", retries=0)
    def check_finished(plan: Any, searched: Any, counts: Any, **context: Any) -> None:
        from elsewhere.runs.log import note_end
        from elsewhere.runs.partitions import failure_of
        from elsewhere.store.home import Home

        if not counts:
            raise AirflowFailException("Nothing was published. The log of the first failed task says why.")
        if counts["pending"]:
            log.warning("%d manuscripts are left pending. The next run takes them up.", counts["pending"])
        failure = failure_of(plan["partitions"], searched)
        note_end(Home.of(task_settings()), context["run_id"], failure)
        if failure:
            raise AirflowFailException(str(failure))

    plan = plan_searches()
    searched = search_partition.expand(partition=list_partitions(plan))
    counts = searched >> fetch_abstracts(plan) >> publish_outcomes(plan)
    counts >> fetch_journal_figures() >> publish_report() >> [send_digests(), announce(TRACKING)]
    check_finished(plan, searched, counts)


track_rejections()
