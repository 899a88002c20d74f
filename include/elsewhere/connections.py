"""The secret settings, which Airflow's Connections may hold."""

import os
from collections.abc import Callable
from typing import Any
from urllib.parse import quote

CONNECTIONS = {
    "crossref_token": "elsewhere_crossref",
    "openalex_key": "elsewhere_openalex",
    "redis_url": "elsewhere_redis",
}


def _redis_url(connection: Any) -> str:
    """From the fields of Airflow's own connection type `redis`."""
    extra = connection.extra_dejson
    scheme = "rediss" if str(extra.get("ssl")).lower() == "true" or connection.conn_type == "rediss" else "redis"
    login = (
        f"{quote(connection.login or '', safe='')}:{quote(connection.password, safe='')}@"
        if connection.password
        else ""
    )
    return f"{scheme}://{login}{connection.host}:{connection.port or 6379}/{extra.get('db', connection.schema or 0)}"


def secrets_from(find: Callable[[str], Any]) -> dict[str, str]:
    """By the setting's name. A variable goes first. `find` gives the Connection with an id, or None."""
    secrets = {}
    for name, conn_id in CONNECTIONS.items():
        secret = os.environ.get(f"ELSEWHERE_{name.upper()}", "").strip()
        if not secret and (connection := find(conn_id)):
            secret = _redis_url(connection) if name == "redis_url" else connection.password
        if secret:
            secrets[name] = secret
    return secrets
