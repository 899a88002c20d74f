"""Serves the report, and its downloads."""

import io
import mimetypes

from fastapi import APIRouter, HTTPException, Response
from fastapi.responses import HTMLResponse

from elsewhere.desk.news import read_since
from elsewhere.desk.visits import note_visit
from elsewhere.reports.board import board_html
from elsewhere.reports.figures import Choice
from elsewhere.reports.files.outcomes import outcome_writers
from elsewhere.reports.listing import all_listable, listed
from elsewhere.reports.report import report_html
from elsewhere.store.home import Home
from elsewhere.web.access import BY_JOURNAL, Current, Visible, Who
from elsewhere.web.manuscripts import Asked
from elsewhere.web.site import Site

router = APIRouter(dependencies=BY_JOURNAL)


@router.get("/report")
def report(settings: Current, asked: Asked, visible: Visible, who: Who, site: Site) -> Response:
    last_visit = note_visit(Home.of(settings), who.name)
    since = read_since(asked.since) if asked.since else last_visit
    choice = Choice(asked.journal, asked.period, visible)
    return HTMLResponse(report_html(settings, choice, site | {"asked_since": asked.since}, since))


@router.get("/download/{name}")
def download(name: str, settings: Current, asked: Asked, visible: Visible) -> Response:
    writers = {f"outcomes{ending}": write for ending, write in outcome_writers(settings, visible).items()}
    if name == "report.html":
        content = report_html(settings, Choice(asked.journal, asked.period, visible)).encode()
    elif name == "board.html":
        content = board_html(settings, Choice(asked.journal, asked.period, visible)).encode()
    elif name in writers:
        writers[name](listed(settings, all_listable(settings, asked, visible), asked, visible), file := io.BytesIO())
        content = file.getvalue()
    else:
        raise HTTPException(404)
    kind = mimetypes.guess_type(name)[0] or "application/octet-stream"
    return Response(content, media_type=kind, headers={"Content-Disposition": f'attachment; filename="{name}"'})
