"""What every page knows of its surroundings."""

from typing import Annotated, Any

from fastapi import Depends, Request

from elsewhere.apc.place import is_in_use
from elsewhere.settings import Settings


def _settings() -> Settings:
    return Settings.load()


Current = Annotated[Settings, Depends(_settings)]


def _site(request: Request, settings: Current) -> dict[str, Any]:
    root = request.scope.get("root_path", "")
    ledger = {"ledger": "Ledger"} if is_in_use(settings) else {}
    return {
        "root": root,
        "page": request.scope["route"].path.strip("/"),
        "pages": {"report": "Report", "review": "Review", "upload": "Upload"} | ledger,
        "may_write": request.state.visitor.may_write,
    }


Site = Annotated[dict[str, Any], Depends(_site)]
