"""Uploading an export. The file is read in memory and never saved, so its name is only a label."""

from dataclasses import dataclass, replace
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import HTMLResponse

from elsewhere.apc.sheets import is_sheet_of_charges
from elsewhere.errors import AmbiguousDates, InputError
from elsewhere.records import author_list
from elsewhere.register.effect import Effect
from elsewhere.register.imports import Export, import_export, prepare_export, publish_imports
from elsewhere.reports.reading import complaints, explanations, headline, row_account
from elsewhere.reports.rendering import render
from elsewhere.settings import Settings
from elsewhere.text.plain import counted, plain
from elsewhere.web.access import TRACKING, Who, bounded_body
from elsewhere.web.site import Current, Site

router = APIRouter()
MAX_UPLOAD = 100 * 2**20


@dataclass(frozen=True)
class Upload:
    name: str
    data: bytes
    settings: Settings


async def _upload(
    request: Request, settings: Current, name: str = "", date_order: Literal["", "dmy", "mdy"] = ""
) -> Upload:
    label = plain(name.replace("\\", "/").rpartition("/")[2])[:200] or "upload"
    return Upload(
        label, await bounded_body(request, MAX_UPLOAD), replace(settings, date_order=date_order or settings.date_order)
    )


Uploaded = Annotated[Upload, Depends(_upload)]


def ask_for_order(error: AmbiguousDates) -> InputError:
    """The same finding, with this page's remedy in place of the command line's."""
    return InputError(f"{error.finding} Choose above what 04/03/2021 means.")


def _read(upload: Upload, journal: str) -> Export:
    """The preview shows any doubt about the file, and the person answers it by confirming."""
    try:
        return prepare_export(upload.settings, upload.name, upload.data, journal, anyway=True)
    except AmbiguousDates as error:
        raise ask_for_order(error) from None


def _ledger_hint(upload: Upload, site: Site) -> str:
    is_for_ledger = is_sheet_of_charges(upload.name, upload.data, upload.settings)
    return render("for_the_ledger.html", site) if is_for_ledger else ""


def _journal(journal: str = "") -> str:
    return plain(journal)[:200]


@router.get("/upload")
def page(site: Site) -> Response:
    return HTMLResponse(render("upload.html", site, limit=MAX_UPLOAD, for_ledger=False))


@router.post("/upload/check")
def check(upload: Uploaded, site: Site, journal: str = Depends(_journal)) -> dict[str, str]:
    try:
        reading = _read(upload, journal).reading
    except InputError:
        if hint := _ledger_hint(upload, site):
            return {"html": hint}
        raise
    hint = "" if "decision" in reading.columns.values() else _ledger_hint(upload, site)
    sample = [
        {"Id": m.manuscript_id, "Title": m.title, "Authors": author_list(m.authors[:6]),
         "Submitted": m.submitted and f"{m.submitted:%d %b %Y}", "Decided": m.decided and f"{m.decided:%d %b %Y}"}
        for m in reading.rejected[:5]
    ]  # fmt: skip
    html = render(
        "reading.html", headline=headline(reading), complaints=complaints(reading), columns=reading.columns,
        account=row_account(reading), notes=explanations(reading), sample=sample,
        action=f"Track {counted(len(reading.rejected), 'manuscript')}" + " anyway" * bool(reading.doubt),
    )  # fmt: skip
    return {"html": hint + html}


@router.post("/upload/confirm")
def confirm(request: Request, upload: Uploaded, who: Who, journal: str = Depends(_journal)) -> dict[str, str]:
    effect = import_export(upload.settings, _read(upload, journal), who.name).effect
    publish_imports(upload.settings)
    request.app.state.host.trigger(TRACKING, who.name)
    stored = f"Manuscripts: {effect}." if effect != Effect() else "This file holds nothing new."
    return {"said": f"{stored} A run has started, and the report will show its results when it ends."}
