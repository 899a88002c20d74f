from types import SimpleNamespace

import pytest

from elsewhere.connections import secrets_from
from elsewhere.settings import Settings


def connection(**fields):
    empty = dict.fromkeys(("conn_type", "host", "port", "login", "password", "schema"))
    return SimpleNamespace(**empty | {"extra_dejson": {}} | fields)


def test_a_variable_goes_before_a_connection(monkeypatch):
    monkeypatch.setenv("ELSEWHERE_OPENALEX_KEY", "variable")
    kept = {"elsewhere_crossref": connection(password="plus"), "elsewhere_openalex": connection(password="kept")}
    assert secrets_from(kept.get) == {"crossref_token": "plus", "openalex_key": "variable"}


@pytest.mark.parametrize(
    ("fields", "url"),
    [
        ({}, "redis://cache:6379/0"),
        (
            {"password": "p@ss/ w", "port": 7000, "extra_dejson": {"db": 2, "ssl": True}},
            "rediss://:p%40ss%2F%20w@cache:7000/2",
        ),
    ],
)
def test_a_redis_connection_becomes_its_url(fields, url):
    assert Settings.load(**secrets_from({"elsewhere_redis": connection(host="cache", **fields)}.get)).redis_url == url
