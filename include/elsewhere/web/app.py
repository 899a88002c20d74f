"""The web application."""

from collections.abc import Awaitable, Callable

from fastapi import Depends, FastAPI, HTTPException, Request, Response
from fastapi.responses import JSONResponse, RedirectResponse

from elsewhere.errors import ElsewhereError, InputError
from elsewhere.reports.rendering import ASSETS, asset
from elsewhere.web import apc_questions, apc_records, apc_upload, report, review, upload
from elsewhere.web.access import LEDGER, TRACKING, Host, guard
from elsewhere.web.site import Site

# The frame shares Airflow's origin, so a script that got in would act as the user.
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src data:; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'self'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def create_app(host: Host) -> FastAPI:
    # No /docs, /openapi.json or static mount: an application's dependencies do not guard those.
    app = FastAPI(dependencies=[Depends(guard(host))], docs_url=None, redoc_url=None, openapi_url=None)
    app.state.host, app.state.publisher = host, review.Publisher()

    @app.middleware("http")
    async def add_headers(request: Request, answer: Callable[[Request], Awaitable[Response]]) -> Response:
        response = await answer(request)
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)
        return response

    @app.exception_handler(ElsewhereError)
    @app.exception_handler(OSError)
    def explain(_: Request, error: Exception) -> Response:
        status = apc_records.STATUSES.get(type(error), 400 if isinstance(error, InputError) else 503)
        return JSONResponse({"detail": str(error)}, status)

    @app.get("/")
    def start(site: Site) -> Response:
        return RedirectResponse(f"{site['root']}/report")

    @app.get("/static/{name}", tags=[TRACKING, LEDGER])
    def static(name: str) -> Response:
        if name not in ASSETS:
            raise HTTPException(404)
        kind = "text/css" if name.endswith(".css") else "text/javascript"
        return Response(asset(name), media_type=kind, headers={"Cache-Control": "private, max-age=600"})

    for part in (report, review, upload, apc_questions, apc_records, apc_upload):
        app.include_router(part.router)
    return app
