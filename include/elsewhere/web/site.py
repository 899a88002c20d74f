"""What every page knows of its surroundings."""

from typing import Annotated, Any

from fastapi import Depends, Request

from elsewhere.settings import Settings


def _settings() -> Settings:
    return Settings.load()


def _site(request: Request) -> dict[str, Any]:
    root = request.scope.get("root_path", "")
    return {
        "root": root,
        "page": request.scope["route"].path.strip("/"),
        "pages": {"report": "Report", "review": "Review", "upload": "Upload"},
        "may_write": request.state.visitor.may_write,
    }


Current = Annotated[Settings, Depends(_settings)]
Site = Annotated[dict[str, Any], Depends(_site)]
