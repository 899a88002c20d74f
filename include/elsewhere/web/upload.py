"""Uploading an export. The file is read in memory and never saved, so its name is only a label."""

from dataclasses import dataclass, replace
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import HTMLResponse

from elsewhere.apc.sheets.reader import is_sheet_of_charges
from elsewhere.desk.accounts import account
from elsewhere.errors import AmbiguousDates, InputError
from elsewhere.exports.reader import NO_TITLES, Reading, headings_in
from elsewhere.exports.taught import Lesson
from elsewhere.journal_metrics.imports import import_metrics
from elsewhere.journal_metrics.reading import MetricTable
from elsewhere.records import author_list
from elsewhere.register.effect import Effect
from elsewhere.register.imports import Export, import_export, prepare_export, publish_imports
from elsewhere.register.journals import list_journals
from elsewhere.register.taught_words import lessons_for, teach
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.reports.reading import complaints, explanations, for_the_page, headline, row_account
from elsewhere.settings import Settings
from elsewhere.store.home import Home
from elsewhere.text.plain import counted, plain
from elsewhere.web.access import BY_JOURNAL, Current, Visible, Who
from elsewhere.web.bodies import bounded_body
from elsewhere.web.host import TRACKING, TheHost
from elsewhere.web.lessons import MOST_ASKED, among_headings, questions, read_answers
from elsewhere.web.metric_upload import AboutMetrics, MetricOptions, metrics_in, metrics_preview
from elsewhere.web.rendering import render
from elsewhere.web.run_status import republish_soon
from elsewhere.web.site import Site

router = APIRouter(dependencies=BY_JOURNAL)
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


@dataclass(frozen=True)
class UploadChoices:
    """What the person has said of the file."""

    journal: str
    answers: list[Lesson]


def _choices(journal: str = "", new_journal: str = "", words: str = "") -> UploadChoices:
    return UploadChoices(plain(new_journal or journal)[:200], read_answers(words))


Chosen = Annotated[UploadChoices, Depends(_choices)]


def _read(upload: Upload, choices: UploadChoices, visible: VisibleJournals) -> Export:
    """The preview shows any doubt about the file, and the person answers it by confirming."""
    lessons = lessons_for(Home.of(upload.settings), choices.journal, visible) + choices.answers
    try:
        return prepare_export(upload.settings, upload.name, upload.data, choices.journal, True, lessons)
    except AmbiguousDates as error:
        raise ask_for_order(error) from None


def _read_either(
    upload: Upload, choices: UploadChoices, options: MetricOptions, visible: VisibleJournals
) -> Export | MetricTable:
    """SCImago's table has a column "Title" too. Only a file without decisions or authors is tried as figures."""

    def figures() -> MetricTable | None:
        return metrics_in(upload.name, upload.data, upload.settings, options, visible)

    if options.holds == "figures" and (table := figures()):
        return table
    try:
        export = _read(upload, choices, visible)
    except InputError:
        if table := figures():
            return table
        raise
    is_export = "decision" in export.reading.columns.values() or any(one.authors for one in export.reading.manuscripts)
    return export if is_export else figures() or export


def _ledger_hint(upload: Upload, site: Site) -> str:
    is_for_ledger = is_sheet_of_charges(upload.name, upload.data, upload.settings)
    return render("for_the_ledger.html", site) if is_for_ledger else ""


@router.get("/upload")
def page(settings: Current, visible: Visible, who: Who, site: Site) -> Response:
    home = Home.of(settings)
    journals = [journal.name for journal in list_journals(home) if journal.name and visible.covers(journal.name)]
    journals = journals or account(home, who.name)["journals"] or []
    return HTMLResponse(render("upload.html", site, limit=MAX_UPLOAD, for_ledger=False, journals=journals))


def _ask_for_the_title(upload: Upload, choices: UploadChoices) -> str:
    headings = dict.fromkeys(headings_in(upload.name, upload.data, upload.settings)[:MOST_ASKED], "")
    return render("which_column.html", name=upload.name, asked=questions("heading", headings, choices.answers))


def _preview(reading: Reading, effect: Effect, choices: UploadChoices) -> str:
    sample = [
        {"Id": m.manuscript_id, "Title": m.title, "Authors": author_list(m.authors[:6]),
         "Submitted": m.submitted and f"{m.submitted:%d %b %Y}", "Decided": m.decided and f"{m.decided:%d %b %Y}"}
        for m in reading.rejected[:5]
    ]  # fmt: skip
    unknown = {word: "" for word, _ in reading.unknown_words.most_common(MOST_ASKED)}
    return render(
        "reading.html", headline=headline(reading), complaints=for_the_page(complaints(reading)), effect=effect,
        columns=reading.columns, asked_columns=questions("heading", reading.columns, choices.answers),
        asked_words=questions("decision", unknown, choices.answers), account=row_account(reading),
        notes=for_the_page(explanations(reading)), sample=sample,
        action=f"Track {counted(len(reading.rejected), 'manuscript')}" + " anyway" * bool(reading.doubt),
    )  # fmt: skip


@router.post("/upload/check")
def check(upload: Uploaded, choices: Chosen, options: AboutMetrics, visible: Visible, site: Site) -> dict[str, str]:
    try:
        export = _read_either(upload, choices, options, visible)
    except InputError as error:
        if hint := _ledger_hint(upload, site):
            return {"html": hint}
        if str(error).endswith(NO_TITLES):
            return {"html": _ask_for_the_title(upload, choices)}
        raise
    if isinstance(export, MetricTable):
        return {"html": metrics_preview(export)}
    hint = "" if "decision" in export.reading.columns.values() else _ledger_hint(upload, site)
    effect = import_export(upload.settings, export, preview=True, visible=visible).effect
    return {"html": hint + _preview(export.reading, effect, choices)}


@router.post("/upload/confirm")
def confirm(
    upload: Uploaded, choices: Chosen, options: AboutMetrics, visible: Visible, who: Who, host: TheHost
) -> dict[str, str]:
    export = _read_either(upload, choices, options, visible)
    if isinstance(export, MetricTable):
        import_metrics(Home.of(upload.settings), export, upload.data, who.name)
        republish_soon(upload.settings, host, who.name, "run")
        return {"said": f"{export} The report follows in a moment."}
    effect = import_export(upload.settings, export, who.name, visible=visible).effect
    teach(Home.of(upload.settings), among_headings(choices.answers, list(export.reading.columns)), who.name, visible)
    publish_imports(upload.settings)
    host.trigger(TRACKING, who.name)
    stored = f"Manuscripts: {effect}." if effect != Effect() else "This file holds nothing new."
    return {"said": f"{stored} A run has started, and the report will show its results when it ends."}
