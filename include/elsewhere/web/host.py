"""Declares what the pages need from the application that serves them: who is logged in, and a way to run DAGs.

That application is Airflow, whose plugin fills in a `Host`. So the pages themselves never import Airflow.
"""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Any

from fastapi import Depends, Request

from elsewhere.web.colleagues import Colleagues

# The ids of the DAGs that the pages start and watch.
TRACKING = "track_rejections"
LEDGER = "ingest_apcs"
REPUBLISHING = "republish_tables"


@dataclass(frozen=True)
class Visitor:
    """The person behind a request. `may_read` and `may_write` are about the route that they asked for."""

    name: str
    may_read: bool
    may_write: bool
    is_admin: bool
    may_see_manuscripts: bool = True


@dataclass(frozen=True)
class DagState:
    running: str = ""  # the id of the run that is going
    is_queued: bool = False
    last: str = ""  # the id of the run that ended last
    last_ended: datetime | None = None
    last_failed: bool = False
    next_due: datetime | None = None
    is_paused: bool = False


@dataclass(frozen=True)
class Host:
    visitor: Callable[..., Any]  # a FastAPI dependency that gives a Visitor, or raises 401
    trigger: Callable[[str, str], object]  # starts a DAG, given its id and the visitor's name
    state: Callable[[str], DagState] = lambda _: DagState()
    base: str = ""  # the path under which the host is served
    colleagues: Colleagues | None = None  # given if the host has no page of its own for adding accounts
    later: Callable[[Callable[[], None]], object] = lambda work: work()  # runs work that no answer waits for
    secrets: Callable[[], dict[str, str]] = dict  # returns the secret settings that the host keeps


def _host(request: Request) -> Host:
    host: Host = request.app.state.host
    return host


TheHost = Annotated[Host, Depends(_host)]
