"""Mounts Elsewhere's pages in the Airflow UI, behind Airflow's own login and permissions."""

from typing import Any
from urllib.parse import urlsplit

from airflow.configuration import conf
from airflow.plugins_manager import AirflowPlugin

_BASE = urlsplit(conf.get("api", "base_url", fallback="") or "").path.rstrip("/")


def _build_app() -> Any:
    from airflow.api.common.trigger_dag import trigger_dag
    from airflow.api_fastapi.app import get_auth_manager
    from airflow.api_fastapi.auth.managers.models.resource_details import DagAccessEntity, DagDetails
    from airflow.api_fastapi.core_api.security import get_user
    from airflow.utils.types import DagRunTriggeredByType
    from fastapi import Depends, Request

    from elsewhere.web.access import Host, Visitor, governing_dags
    from elsewhere.web.app import create_app

    def visitor(request: Request, user: Any = Depends(get_user)) -> Visitor:
        manager, dags = get_auth_manager(), [DagDetails(id=dag_id) for dag_id in governing_dags(request)]
        return Visitor(
            name=user.get_name(),
            may_read=any(manager.is_authorized_dag(method="GET", details=dag, user=user) for dag in dags),
            may_write=manager.is_authorized_dag(
                method="POST", access_entity=DagAccessEntity.RUN, details=dags[0], user=user
            ),
            is_admin=manager.is_authorized_variable(method="PUT", user=user),  # the roles Op and Admin
        )

    def trigger(dag_id: str, who: str) -> None:
        trigger_dag(dag_id, triggered_by=DagRunTriggeredByType.UI, triggering_user_name=who, replace_microseconds=False)

    return create_app(Host(visitor, trigger))


class _OnFirstRequest:
    """Every task loads every plugin, and should not wait for pandas and the web pages."""

    app: Any = None

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        self.app = self.app or _build_app()
        await self.app(scope, receive, send)


class ElsewherePages(AirflowPlugin):
    name = "elsewhere"
    fastapi_apps = [{"name": "Elsewhere", "app": _OnFirstRequest(), "url_prefix": "/elsewhere"}]  # noqa: RUF012
    external_views = [  # noqa: RUF012
        {"name": "Elsewhere", "href": f"{_BASE}/elsewhere/report", "destination": "nav", "url_route": "elsewhere"}
    ]
