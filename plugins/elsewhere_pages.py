"""Mounts Elsewhere's pages in the Airflow UI, behind Airflow's own login and permissions."""

import logging
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from airflow.configuration import conf
from airflow.plugins_manager import AirflowPlugin

_BASE = urlsplit(conf.get("api", "base_url", fallback="") or "").path.rstrip("/")


def _dag_state(dag_id: str) -> Any:
    """Reads from Airflow's database whether a DAG is running, how its last run ended, and when the next is due."""
    from airflow.models import DagModel, DagRun
    from airflow.utils.session import create_session
    from sqlalchemy import select

    from elsewhere.web.host import DagState

    runs = select(DagRun.run_id, DagRun.state, DagRun.end_date).where(DagRun.dag_id == dag_id)
    unfinished = runs.where(DagRun.state.in_(["queued", "running"]))
    ended = runs.where(DagRun.state.in_(["success", "failed"]), DagRun.end_date.is_not(None))
    with create_session() as session:
        run_id_by_state = {run.state: run.run_id for run in session.execute(unfinished)}
        last = session.execute(ended.order_by(DagRun.end_date.desc()).limit(1)).first()
        dag = session.get(DagModel, dag_id)
        return DagState(
            running=run_id_by_state.get("running", ""),
            is_queued="queued" in run_id_by_state,
            last=last.run_id if last else "",
            last_ended=last.end_date if last else None,
            last_failed=bool(last and last.state == "failed"),
            next_due=dag.next_dagrun_create_after if dag else None,
            is_paused=bool(dag and dag.is_paused),
        )


def _trigger(dag_id: str, who: str) -> None:
    from airflow.api.common.trigger_dag import trigger_dag
    from airflow.exceptions import DagNotFound
    from airflow.utils.types import DagRunTriggeredByType

    from elsewhere.errors import ElsewhereError

    try:
        trigger_dag(dag_id, triggered_by=DagRunTriggeredByType.UI, triggering_user_name=who, replace_microseconds=False)
    except DagNotFound:
        raise ElsewhereError(f"Airflow has no DAG {dag_id}. Copy all of dags/ into its folder of DAGs.") from None


def _secrets() -> dict[str, str]:
    """Returns the secret settings, including those that Airflow's Connections hold."""
    from airflow.exceptions import AirflowNotFoundException
    from airflow.models import Connection

    from elsewhere.connections import secrets_from

    def find(conn_id: str) -> Any:
        try:
            return Connection.get_connection_from_secrets(conn_id)
        except AirflowNotFoundException:
            return None

    return secrets_from(find)


@cache
def _build_app() -> Any:
    """Builds the web application, once.

    That is not done on import, since every task loads every plugin, and should not wait for pandas and the pages.
    """
    from airflow.api_fastapi.app import get_auth_manager
    from airflow.api_fastapi.auth.managers.models.resource_details import DagAccessEntity, DagDetails
    from airflow.api_fastapi.core_api.security import get_user
    from fastapi import Depends, HTTPException, Request

    from elsewhere.web.access import governing_dags
    from elsewhere.web.app import create_app
    from elsewhere.web.colleagues import Colleagues
    from elsewhere.web.host import TRACKING, Host, Visitor

    folder = conf.get("elsewhere", "colleagues_folder", fallback="")  # `make up` sets it
    colleagues = Colleagues(Path(folder)) if folder else None

    def visitor(request: Request, user: Any = Depends(get_user)) -> Visitor:
        """Asks Airflow what the user who is logged in may do with the DAGs that govern the requested page."""
        if colleagues and user.get_name() not in colleagues.logins():  # a token outlives its login
            raise HTTPException(401, "This account has been removed.")
        manager = get_auth_manager()
        dags = governing_dags(request)
        readable = {
            dag_id
            for dag_id in {*dags, TRACKING}
            if manager.is_authorized_dag(method="GET", details=DagDetails(id=dag_id), user=user)
        }
        return Visitor(
            name=user.get_name(),
            may_read=not readable.isdisjoint(dags),
            may_write=manager.is_authorized_dag(
                method="POST", access_entity=DagAccessEntity.RUN, details=DagDetails(id=dags[0]), user=user
            ),
            is_admin=manager.is_authorized_variable(method="PUT", user=user),  # the roles Op and Admin
            may_see_manuscripts=TRACKING in readable,
        )

    host = Host(
        visitor=visitor,
        trigger=_trigger,
        state=_dag_state,
        base=_BASE,
        colleagues=colleagues,
        later=ThreadPoolExecutor(1).submit,
        secrets=_secrets,
    )
    return create_app(host)


async def _pages(scope: Any, receive: Any, send: Any) -> None:
    """Passes a request to the web application. Airflow can mount this before the application is built."""
    app = _build_app()
    await app(scope, receive, send)


def _load_at_start(app: Any) -> Any:
    """Builds the web application as the API server starts, so that the first visitor does not wait for it.

    It is registered as a middleware because only the API server calls those. It adds nothing to `app`.
    """
    try:
        _build_app()
    except Exception:  # Airflow's own UI must still start
        logging.getLogger(__name__).exception("Elsewhere's pages could not be loaded.")
    return app


class ElsewherePages(AirflowPlugin):
    name = "elsewhere"
    fastapi_apps = [{"name": "Elsewhere", "app": _pages, "url_prefix": "/elsewhere"}]  # noqa: RUF012
    fastapi_root_middlewares = [{"name": "Load Elsewhere", "middleware": _load_at_start}]  # noqa: RUF012
    external_views = [  # noqa: RUF012
        {"name": "Elsewhere", "href": f"{_BASE}/elsewhere/report", "destination": "nav", "url_route": "elsewhere"}
    ]
