"""What the application around the pages supplies: the login, and the DAGs."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Any

from fastapi import Depends, Request

from elsewhere.web.colleagues import Colleagues

TRACKING, LEDGER, REPUBLISHING = "track_rejections", "ingest_apcs", "republish_tables"


@dataclass(frozen=True)
class Visitor:
    name: str
    may_read: bool  # the route that is asked for
    may_write: bool
    is_admin: bool
    may_see_manuscripts: bool = True


@dataclass(frozen=True)
class DagState:
    running: str = ""  # the id of the run that is going
    is_queued: bool = False
    last: str = ""  # the id of the one that ended last
    last_ended: datetime | None = None
    last_failed: bool = False
    next_due: datetime | None = None
    is_paused: bool = False


@dataclass(frozen=True)
class Host:
    visitor: Callable[..., Any]  # a FastAPI dependency that gives a Visitor, or raises 401
    trigger: Callable[[str, str], object]  # start a DAG, in a visitor's name
    state: Callable[[str], DagState] = lambda _: DagState()
    base: str = ""  # the path under which the host is served
    colleagues: Colleagues | None = None  # where the host has no page of its own for adding accounts
    later: Callable[[Callable[[], None]], object] = lambda work: work()  # for what no answer has to wait for
    secrets: Callable[[], dict[str, str]] = dict  # the secret settings that the host keeps


def _host(request: Request) -> Host:
    host: Host = request.app.state.host
    return host


TheHost = Annotated[Host, Depends(_host)]
