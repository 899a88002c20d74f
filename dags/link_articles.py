"""
### Merge the records of one article

Runs after `track_rejections` has published, and whenever you trigger it. It makes no request.

1. **link_records** links all manuscripts, their preprints and published versions, and every corpus in `corpora/` in
   the Elsewhere home. It publishes `articles` and `article_sources`, whose merged ids last from run to run, and the
   editors' findings: `manuscript_paths` and `simultaneous_submissions`.
2. **publish_report** brings those findings into `reports/report.html`.
3. **announce_tables** gives each table's Asset an event.

A corpus that cannot be read fails the run, and `articles` stays as it was: linking without it would retire its ids.
"""

import logging
from datetime import timedelta

from airflow.sdk import Asset, dag, task
from airflow.sdk.exceptions import AirflowFailException

from elsewhere.errors import InputError
from elsewhere_tasks.mail import tell_operator
from elsewhere_tasks.settings import task_settings
from elsewhere_tasks.tables import LINKING, announce

log = logging.getLogger(__name__)


@dag(
    schedule=[Asset("elsewhere_outcomes")],
    max_active_runs=1,
    doc_md=__doc__,
    on_failure_callback=tell_operator,
    tags=["elsewhere"],
    default_args={"retries": 1, "execution_timeout": timedelta(hours=4)},
)
def link_articles() -> None:
    @task(outlets=[Asset("elsewhere_articles")], multiple_outputs=False)
    def link_records() -> dict[str, int]:
        from elsewhere.jobs.link import link

        try:
            linked = link(task_settings())
        except InputError as error:
            raise AirflowFailException(str(error)) from None
        for remark in linked.remarks[:100]:
            log.warning("%s", remark)
        return {"records": len(linked.records), "articles": linked.articles, "retired": linked.retired}

    @task
    def publish_report() -> str:
        from elsewhere.jobs.refresh import refresh
        from elsewhere.reports.report import REPORT
        from elsewhere.store.home import Home
        from elsewhere.store.home_settings import Extra, ask_for

        settings = task_settings()
        ask_for(Home.of(settings), Extra.REPORT)
        refresh(settings)
        return f"{settings.home}/{REPORT}"

    link_records() >> [publish_report(), announce(LINKING)]


link_articles()
