"""Gives a task its settings, with keys from Airflow's Connections where no variable gives them."""

from functools import cache
from typing import Any

from airflow.sdk import Connection
from airflow.sdk.exceptions import AirflowNotFoundException
from airflow.sdk.log import mask_secret

from elsewhere.connections import secrets_from
from elsewhere.settings import Settings


def _connection(conn_id: str) -> Any:
    try:
        return Connection.get(conn_id)
    except AirflowNotFoundException:
        return None


@cache
def _secrets() -> dict[str, str]:
    secrets = secrets_from(_connection)
    for secret in secrets.values():
        mask_secret(secret)
    return secrets


def task_settings(**given: object) -> Settings:
    """Returns the settings, once their home is in the present format."""
    from elsewhere.store.migration import open_home  # slow to load, and parsing a DAG should not wait for it

    return open_home(Settings.load(**given))


def settings_with_keys(**given: object) -> Settings:
    """Returns the same with the services' keys, for a task that asks one."""
    return task_settings(**_secrets(), **given)
