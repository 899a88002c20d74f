"""Who may do what. Every route passes through the guard, and names its rule for accounts that have a limit."""

from collections.abc import Callable
from typing import Annotated, Any
from urllib.parse import urlsplit

from fastapi import Depends, HTTPException, Request

from elsewhere.desk.accounts import account, journals_visible_to
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.settings import Settings
from elsewhere.store.home import Home
from elsewhere.web.host import TRACKING, Host, Visitor


def _settings() -> Settings:
    return Settings.load()


def _visitor(request: Request) -> Visitor:
    visitor: Visitor = request.state.visitor
    return visitor


Current = Annotated[Settings, Depends(_settings)]
Who = Annotated[Visitor, Depends(_visitor)]


def _visible_journals(settings: Current, who: Who) -> VisibleJournals:
    home = Home.of(settings)
    return journals_visible_to(home, account(home, who.name))


Visible = Annotated[VisibleJournals, Depends(_visible_journals)]


def _by_journal() -> None:
    """The route takes `Visible`, and shows or changes nothing outside it."""


def _without_manuscripts() -> None:
    """The route reads no manuscript."""


def _whole_home(visible: Visible) -> None:
    if visible.is_restricted:
        raise HTTPException(403, "This concerns all journals, and your account covers only some.")


def _administrators(who: Who, visible: Visible) -> None:
    if visible.is_restricted or not who.is_admin:
        raise HTTPException(403, "Only an administrator may do this.")


RULES = [Depends(rule) for rule in (_by_journal, _without_manuscripts, _whole_home, _administrators)]
BY_JOURNAL, WITHOUT_MANUSCRIPTS, WHOLE_HOME, ADMINISTRATORS = ([rule] for rule in RULES)


def has_rule(route: Any) -> bool:
    return any(dependency is rule for dependency in route.dependencies for rule in RULES)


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
        if not has_rule(request.scope["route"]):
            _whole_home(_visible_journals(_settings(), visitor))
        request.state.visitor = visitor

    return check
