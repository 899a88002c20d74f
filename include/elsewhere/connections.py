"""Reads the secret settings, from environment variables or from Airflow's Connections."""

import os
from collections.abc import Callable
from typing import Any
from urllib.parse import quote

# The id of the Connection that may hold each setting.
CONNECTIONS = {
    "crossref_token": "elsewhere_crossref",
    "openalex_key": "elsewhere_openalex",
    "redis_url": "elsewhere_redis",
}


def _redis_url(connection: Any) -> str:
    """Builds a URL from the fields of a Connection of Airflow's type `redis`."""
    extra = connection.extra_dejson
    uses_tls = str(extra.get("ssl")).lower() == "true" or connection.conn_type == "rediss"
    scheme = "rediss" if uses_tls else "redis"
    login = ""
    if connection.password:
        user = quote(connection.login or "", safe="")
        password = quote(connection.password, safe="")
        login = f"{user}:{password}@"
    port = connection.port or 6379
    database = extra.get("db", connection.schema or 0)
    return f"{scheme}://{login}{connection.host}:{port}/{database}"


def _secret(name: str, find: Callable[[str], Any]) -> str | None:
    if from_variable := os.environ.get(f"ELSEWHERE_{name.upper()}", "").strip():
        return from_variable
    connection = find(CONNECTIONS[name])
    if not connection:
        return None
    return _redis_url(connection) if name == "redis_url" else connection.password


def secrets_from(find: Callable[[str], Any]) -> dict[str, str]:
    """Returns the secrets that are set, by the name of their setting. A variable outranks a Connection.

    `find` returns the Connection with an id, or None. It is passed in so that this module need not import Airflow.
    """
    secrets = {name: _secret(name, find) for name in CONNECTIONS}
    return {name: secret for name, secret in secrets.items() if secret}
