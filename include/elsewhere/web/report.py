"""The report, its list of manuscripts, and its downloads."""

import io
import mimetypes
from typing import Annotated

import pyarrow as pa
import pyarrow.compute as pc
from fastapi import APIRouter, Depends, HTTPException, Query, Response
from fastapi.responses import HTMLResponse

from elsewhere.reports.figures import Choice
from elsewhere.reports.outcome_files import outcome_writers
from elsewhere.reports.report import LISTED, report_html
from elsewhere.text.json_text import to_json
from elsewhere.tracking.review import current_outcomes
from elsewhere.web.site import Current, Site

router = APIRouter()
_SEARCHED = ("manuscript_id", "title", "authors", "match_journal", "doi")
_PAGE = 50


def _choice(journal: str = "", period: str = "") -> Choice:
    return Choice(journal, period)


Chosen = Annotated[Choice, Depends(_choice)]


@router.get("/report")
def report(settings: Current, choice: Chosen, site: Site) -> Response:
    return HTMLResponse(report_html(settings, choice, site))


@router.get("/manuscripts")
def manuscripts(
    settings: Current, choice: Chosen, q: str = "", status: str = "", start: int = Query(0, ge=0, le=10**9)
) -> Response:
    rows = choice.of_manuscripts(current_outcomes(settings, [*LISTED, "submitted"]))
    if status:
        rows = rows.filter(pc.field("status") == status)
    for word in q.split()[:10]:
        text = pc.binary_join_element_wise(*(rows[name] for name in _SEARCHED), pa.scalar(" "), null_handling="skip")
        rows = rows.filter(pc.match_substring(text, word[:200], ignore_case=True))
    return Response(
        to_json({"total": len(rows), "rows": rows[start : start + _PAGE].to_pylist()}), media_type="application/json"
    )


@router.get("/download/{name}")
def download(name: str, settings: Current, choice: Chosen) -> Response:
    writers = {f"outcomes{ending}": write for ending, write in outcome_writers(settings.today).items()}
    if name == "report.html":
        content = report_html(settings, choice).encode()
    elif name in writers:
        writers[name](choice.of_manuscripts(current_outcomes(settings)), file := io.BytesIO())
        content = file.getvalue()
    else:
        raise HTTPException(404)
    kind = mimetypes.guess_type(name)[0] or "application/octet-stream"
    return Response(content, media_type=kind, headers={"Content-Disposition": f'attachment; filename="{name}"'})
