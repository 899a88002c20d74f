"""Creates the pool `crossref` when a run starts without it. Its tasks would wait, and no task can make one."""

import logging
from typing import Any

from airflow.listeners import hookimpl
from airflow.plugins_manager import AirflowPlugin

log = logging.getLogger(__name__)
_ASK_CROSSREF = ("track_rejections", "retrain_matcher", "sync_snapshot", "ingest_apcs")


class _PoolMaker:
    @hookimpl
    def on_dag_run_running(self, dag_run: Any, msg: str) -> None:
        from airflow.models import Pool
        from sqlalchemy import select
        from sqlalchemy.orm import object_session

        # The scheduler's own session, which it commits. A second one would wait for it on SQLite.
        session = object_session(dag_run)
        if session and dag_run.dag_id in _ASK_CROSSREF and not session.scalar(select(Pool).filter_by(pool="crossref")):
            session.add(Pool(pool="crossref", slots=5, description="Tasks that ask Crossref", include_deferred=False))
            session.flush()
            log.info("Created the pool crossref.")


class ElsewherePool(AirflowPlugin):
    name = "elsewhere_pool"
    listeners = [_PoolMaker()]  # noqa: RUF012
