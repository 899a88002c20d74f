"""Puts the pages together as one web application."""

from collections.abc import Awaitable, Callable, Mapping
from datetime import timedelta
from urllib.parse import urlencode

from fastapi import Depends, FastAPI, HTTPException, Request, Response
from fastapi.responses import HTMLResponse, JSONResponse, RedirectResponse

from elsewhere.errors import ElsewhereError, InputError
from elsewhere.reports.rendering import ASSETS, asset
from elsewhere.store.locks import waiting_at_most
from elsewhere.web import (
    apc_questions,
    apc_records,
    apc_upload,
    flags,
    imports,
    journals,
    manuscripts,
    report,
    review,
    runs,
    settings,
    spot_check,
    upload,
)
from elsewhere.web.access import WITHOUT_MANUSCRIPTS, guard
from elsewhere.web.host import LEDGER, TRACKING, Host
from elsewhere.web.rendering import render
from elsewhere.web.site import Root

_LONGEST_WAIT = timedelta(minutes=1)  # for another job
# The frame shares Airflow's origin, so a script that got in would act as the user.
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src data:; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'self'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def _refusal(request: Request, status: int, detail: str, headers: Mapping[str, str] | None = None) -> Response:
    """Refuses a request. A person who follows a link gets the login or a page, and a program gets JSON."""
    if request.method != "GET" or "text/html" not in request.headers.get("accept", ""):
        return JSONResponse({"detail": detail}, status, headers)
    if status == 401:
        here = request.url.path + (f"?{request.url.query}" if request.url.query else "")
        return RedirectResponse(f"{request.app.state.host.base}/api/v2/auth/login?{urlencode({'next': here})}", 303)
    return HTMLResponse(render("refusal.html", detail=detail, root=request.scope.get("root_path", "")), status)


def create_app(host: Host) -> FastAPI:
    # No /docs, /openapi.json or static mount: an application's dependencies do not guard those.
    app = FastAPI(dependencies=[Depends(guard(host))], docs_url=None, redoc_url=None, openapi_url=None)
    app.state.host = host

    @app.middleware("http")
    async def around_each_request(request: Request, answer: Callable[[Request], Awaitable[Response]]) -> Response:
        with waiting_at_most(_LONGEST_WAIT):
            response = await answer(request)
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)
        return response

    @app.exception_handler(ElsewhereError)
    @app.exception_handler(OSError)
    def explain(request: Request, error: Exception) -> Response:
        status = apc_records.STATUSES.get(type(error), 400 if isinstance(error, InputError) else 503)
        return _refusal(request, status, str(error))

    @app.exception_handler(HTTPException)
    def refuse(request: Request, error: HTTPException) -> Response:
        return _refusal(request, error.status_code, error.detail, error.headers)

    @app.get("/", dependencies=WITHOUT_MANUSCRIPTS)
    def start(root: Root) -> Response:
        return RedirectResponse(f"{root}/report")

    @app.get("/static/{name}", tags=[TRACKING, LEDGER], dependencies=WITHOUT_MANUSCRIPTS)
    def static(name: str) -> Response:
        if name not in ASSETS:
            raise HTTPException(404)
        kind = "text/css" if name.endswith(".css") else "text/javascript"
        return Response(asset(name), media_type=kind, headers={"Cache-Control": "private, max-age=600"})

    desk = (report, manuscripts, review, spot_check, flags, upload, imports, journals, settings, runs)
    for part in (*desk, apc_questions, apc_records, apc_upload):
        app.include_router(part.router)
    return app
