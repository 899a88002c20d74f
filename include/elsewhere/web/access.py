"""Decides who may do what on the web pages.

Every request passes through `guard`. Every route also names one of the RULES, which says how it treats an account
that sees only some journals. A route that names none is closed to such accounts.
"""

from collections.abc import Callable
from typing import Annotated, Any
from urllib.parse import urlsplit

from fastapi import Depends, HTTPException, Request

from elsewhere.desk.accounts import account, journals_visible_to
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.settings import Settings
from elsewhere.store.home import Home
from elsewhere.store.migration import open_home
from elsewhere.web.host import TRACKING, Host, Visitor


def _settings() -> Settings:
    return open_home(Settings.load())


def _visitor(request: Request) -> Visitor:
    visitor: Visitor = request.state.visitor
    return visitor


# A route is given the settings, or the visitor, by declaring a parameter of one of these types.
Current = Annotated[Settings, Depends(_settings)]
Who = Annotated[Visitor, Depends(_visitor)]


def _visible_journals(settings: Current, who: Who) -> VisibleJournals:
    home = Home.of(settings)
    return journals_visible_to(home, account(home, who.name))


Visible = Annotated[VisibleJournals, Depends(_visible_journals)]


def _by_journal() -> None:
    """Checks nothing. It declares that the route takes `Visible`, and shows or changes no other journal."""


def _without_manuscripts() -> None:
    """Checks nothing. It declares that the route reads no manuscript."""


def _whole_home(visible: Visible) -> None:
    if visible.is_restricted:
        raise HTTPException(403, "This concerns all journals, and your account covers only some.")


def _administrators(who: Who, visible: Visible) -> None:
    if visible.is_restricted or not who.is_admin:
        raise HTTPException(403, "Only an administrator may do this.")


# A route names its rule like this: `dependencies=BY_JOURNAL`.
BY_JOURNAL = [Depends(_by_journal)]
WITHOUT_MANUSCRIPTS = [Depends(_without_manuscripts)]
WHOLE_HOME = [Depends(_whole_home)]
ADMINISTRATORS = [Depends(_administrators)]
RULES = [*BY_JOURNAL, *WITHOUT_MANUSCRIPTS, *WHOLE_HOME, *ADMINISTRATORS]


def has_rule(route: Any) -> bool:
    return any(dependency is rule for dependency in route.dependencies for rule in RULES)


def governing_dags(request: Request) -> list[str]:
    """Returns the DAGs whose permissions open the requested route: those in its tags, or else the tracking DAG.

    This is how a librarian can be given the ledger, and see no manuscript.
    """
    return list(request.scope["route"].tags or [TRACKING])


def _is_from_our_own_page(request: Request) -> bool:
    """Tells whether a request comes from our own pages or from a program with a token, and not from another site.

    A browser sends its cookie with any site's request, and Airflow makes no such check.
    """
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
    """Returns the check that runs before every route.

    It tells a change from a look by the request's method, so that a new route cannot forget to ask for permission.
    """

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
