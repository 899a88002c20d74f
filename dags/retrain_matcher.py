"""
### Retrain the matcher from arXiv

Runs on the 15th of each month, and whenever you trigger it.

1. **harvest_arxiv** reads what changed at arXiv, one page every three seconds, and resumes where it was stopped.
2. **search_papers** searches for papers that have a DOI, as tracking would. It gives way whenever tracking asks.
3. **publish_pairs** publishes the table `training_pairs`.
4. **train_model** learns from those pairs, your review decisions and the shipped base set. The new model is
   promoted unless it is really worse on held-out pairs. Its progress and its card are in the log, and the card is in
   `models/` in the home. After an upgrade, the newly shipped model is tried first, in the same way.
5. **rescore_outcomes** applies a promoted model to the stored candidates, without any request.

To go back to the model before, run `elsewhere models --roll-back`.
"""

import logging
from datetime import date, timedelta
from typing import Any

from airflow.sdk import Asset, CronTriggerTimetable, Param, dag, task
from airflow.sdk.exceptions import AirflowFailException, AirflowSkipException

from elsewhere.errors import InputError
from elsewhere_tasks.mail import tell_operator
from elsewhere_tasks.settings import settings_with_keys, task_settings
from elsewhere_tasks.tables import TRACKING, TRAINING, announce

log = logging.getLogger(__name__)
DAY: dict[str, Any] = {"type": ["null", "string"], "format": "date"}


@dag(
    schedule=CronTriggerTimetable("0 2 15 * *", timezone="UTC", run_immediately=timedelta(0)),
    max_active_runs=1,
    dagrun_timeout=timedelta(days=7),
    doc_md=__doc__,
    on_failure_callback=tell_operator,
    tags=["elsewhere"],
    default_args={
        "retries": 2,
        "retry_delay": timedelta(minutes=2),
        "priority_weight": 1,
        "weight_rule": "absolute",
        "execution_timeout": timedelta(hours=24),
    },
    params={
        "from_date": Param(None, **DAY, title="From", description="Only records modified on or after this day."),
        "until_date": Param(None, **DAY, title="Until", description="Only records modified up to this day."),
        "sets": Param(None, type=["null", "array"], title="Sets", description="Such as cs or q-bio. Empty means all."),
        "max_pairs": Param(5000, type="integer", minimum=1, title="New papers", description="Each costs one search."),
    },
)
def retrain_matcher() -> None:
    @task
    def harvest_arxiv(**context: Any) -> int:
        from elsewhere.snapshot.opening import open_source
        from elsewhere.training.harvest import Bounds, harvest

        asked = context["params"]
        first, last = (asked[name] and date.fromisoformat(asked[name]) for name in ("from_date", "until_date"))
        try:
            open_source(settings_with_keys())  # a missing address should not show only after the harvest
            return harvest(settings_with_keys(), Bounds(first, last, tuple(asked["sets"] or ()), asked["max_pairs"]))
        except InputError as error:
            raise AirflowFailException(str(error)) from None  # a retry would not help

    @task
    def plan_pairs(**context: Any) -> list[str]:
        from elsewhere.training import pairs

        return pairs.plan_pairs(settings_with_keys(), context["params"]["max_pairs"]).partitions

    @task(pool="crossref", max_active_tis_per_dag=1)
    def search_papers(partition: str) -> int:
        from elsewhere.training import pairs

        counts = pairs.search_papers(settings_with_keys(), partition)
        if counts["stopped"]:
            raise AirflowFailException(counts["stopped"])
        return counts["done"]

    @task(trigger_rule="none_failed")
    def publish_pairs(partitions: Any) -> int:
        from elsewhere.jobs.refresh import refresh_tables
        from elsewhere.store.schemas.training import TRAINING_PAIRS
        from elsewhere.training import pairs

        settings = task_settings()
        pairs.end_searches(settings, list(partitions or ()))
        refresh_tables(settings, TRAINING_PAIRS)
        return pairs.count_pairs(settings)

    @task
    def train_model() -> bool:
        from elsewhere.jobs.upgrade import try_shipped_model
        from elsewhere.training.promotion import model_card, retrain

        if news := try_shipped_model(task_settings()):
            log.info("%s", news)
        assessment = retrain(task_settings())
        log.info("%s", model_card(assessment))
        return bool(assessment["promoted"] or news)

    @task(outlets=[Asset("elsewhere_outcomes")], multiple_outputs=False)
    def rescore_outcomes(promoted: Any) -> dict[str, int]:
        from elsewhere.jobs.refresh import Effort, refresh
        from elsewhere.tracking.publish import count_statuses

        if not promoted:
            raise AirflowSkipException("The model in use stays.")
        settings = task_settings()
        refresh(settings, "model", up_to=Effort.ORDINARY)  # link_articles does the rest
        return count_statuses(settings)

    partitions = harvest_arxiv() >> plan_pairs()
    published = search_papers.expand(partition=partitions) >> publish_pairs(partitions)
    published >> announce(TRAINING, "announce_pairs")
    rescore_outcomes(published >> train_model()) >> announce(TRACKING)


retrain_matcher()
