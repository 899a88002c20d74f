"""Gathers what every page knows of its surroundings."""

from typing import Annotated, Any

from fastapi import Depends, Request

from elsewhere.apc.records import has_ledger
from elsewhere.web.access import Current, Visible, Who
from elsewhere.web.host import TheHost
from elsewhere.web.run_status import run_status

_PAGES = {
    "report": "Report",
    "list": "Manuscripts",
    "review": "Matches to check",
    "spot-check": "Spot check",
    "flags": "Flags",
    "upload": "Upload",
    "imports": "Imports",
    "journals": "Journal figures",
    "settings": "Settings",
}


def _root(request: Request) -> str:
    return str(request.scope.get("root_path", ""))


Root = Annotated[str, Depends(_root)]


def _site(request: Request, root: Root, settings: Current, who: Who, visible: Visible, host: TheHost) -> dict[str, Any]:
    return {
        "root": root,
        "base": host.base,
        "page": request.scope["route"].path.strip("/"),
        "pages": (_PAGES if who.may_see_manuscripts else {}) | ({"ledger": "Ledger"} if has_ledger(settings) else {}),
        "account": who.name,
        "may_write": who.may_write,
        "is_restricted": visible.is_restricted,
        "runs": run_status(settings, host, visible) if who.may_see_manuscripts else None,
    }


Site = Annotated[dict[str, Any], Depends(_site)]
