"""Creates the pool `crossref` when a run that needs it starts without it.

The run's tasks would otherwise wait for ever, and no task can create a pool.
"""

import logging
from typing import Any

from airflow.listeners import hookimpl
from airflow.plugins_manager import AirflowPlugin

log = logging.getLogger(__name__)
_DAGS_THAT_ASK_CROSSREF = ("track_rejections", "retrain_matcher", "sync_snapshot", "ingest_apcs")


class _PoolMaker:
    @hookimpl
    def on_dag_run_running(self, dag_run: Any, msg: str) -> None:
        from airflow.models import Pool
        from sqlalchemy import select
        from sqlalchemy.orm import object_session

        # The scheduler's own session, which it commits. A second one would wait for it on SQLite.
        session = object_session(dag_run)
        if not session or dag_run.dag_id not in _DAGS_THAT_ASK_CROSSREF:
            return
        if session.scalar(select(Pool).filter_by(pool="crossref")):
            return
        session.add(Pool(pool="crossref", slots=5, description="Tasks that ask Crossref", include_deferred=False))
        session.flush()
        log.info("Created the pool crossref.")


class ElsewherePool(AirflowPlugin):
    name = "elsewhere_pool"
    listeners = [_PoolMaker()]  # noqa: RUF012
