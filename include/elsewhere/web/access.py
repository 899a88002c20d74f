"""Who may do what. The host application supplies the login; every route here passes through it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any
from urllib.parse import urlsplit

from fastapi import Depends, HTTPException, Request

TRACKING, LEDGER = "track_rejections", "ingest_apcs"


@dataclass(frozen=True)
class Visitor:
    name: str
    may_read: bool
    may_write: bool
    is_admin: bool


@dataclass(frozen=True)
class Host:
    visitor: Callable[..., Any]  # a FastAPI dependency that gives a Visitor, or raises 401
    trigger: Callable[[str, str], object]  # start a DAG, in a visitor's name


def governing_dags(request: Request) -> list[str]:
    """Whose permissions open a route, by its tags. So a librarian can have the ledger, and see no manuscript."""
    return list(request.scope["route"].tags or [TRACKING])


def _is_from_our_own_page(request: Request) -> bool:
    """Airflow makes no such check, and a browser sends its cookie with any site's request."""
    headers = request.headers
    if site := headers.get("sec-fetch-site"):  # no script can set it, and no proxy changes it
        return site == "same-origin"
    if origin := headers.get("origin") or headers.get("referer"):
        try:
            return urlsplit(origin).netloc == headers.get("host")
        except ValueError:
            return False
    return headers.get("authorization", "").lower().startswith("bearer ")


def guard(host: Host) -> Callable[..., None]:
    """By the request's method, so that a new route cannot forget it."""

    def check(request: Request, visitor: Visitor = Depends(host.visitor)) -> None:
        if not visitor.may_read:
            raise HTTPException(403, "Your account may not see this.")
        if request.method not in ("GET", "HEAD"):
            if not visitor.may_write:
                raise HTTPException(403, "Your account may look, but not change anything.")
            if not _is_from_our_own_page(request):
                raise HTTPException(403, "This request did not come from Elsewhere's own page.")
        request.state.visitor = visitor

    return check


def _visitor(request: Request) -> Visitor:
    visitor: Visitor = request.state.visitor
    return visitor


Who = Annotated[Visitor, Depends(_visitor)]


async def bounded_body(request: Request, limit: int) -> bytes:
    """Read only after the guard has passed, and no further than the limit."""
    too_large = HTTPException(413, f"That is over the limit of {limit // 2**20} MB.")
    if int(request.headers.get("content-length") or 0) > limit:
        raise too_large
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > limit:
            raise too_large
    return bytes(body)
