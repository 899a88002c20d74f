"""Serves the page on which an export, or a table of journal metrics, is uploaded.

The browser sends the file twice: to `check`, which shows how it would be read, and to `confirm`, which imports it.
The file is read in memory and never saved, so its name is only a label.
"""

from dataclasses import dataclass, replace
from datetime import date
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import HTMLResponse

from elsewhere.apc.sheets.reader import is_sheet_of_charges
from elsewhere.desk.accounts import account
from elsewhere.errors import AmbiguousDates, InputError
from elsewhere.exports.reader import NoTitleColumn, Reading, headings_in
from elsewhere.exports.taught import Lesson
from elsewhere.jobs.refresh import Effort, refresh
from elsewhere.journal_metrics.imports import import_metrics
from elsewhere.journal_metrics.reading import MetricTable
from elsewhere.records import Manuscript, author_list
from elsewhere.register.effect import Effect
from elsewhere.register.imports import Export, import_export, prepare_export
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
from elsewhere.web.run_status import refresh_soon
from elsewhere.web.site import Site

router = APIRouter(dependencies=BY_JOURNAL)
MAX_UPLOAD = 100 * 2**20


@dataclass(frozen=True)
class Upload:
    name: str
    data: bytes
    settings: Settings  # with the date order that the person has chosen


async def _upload(
    request: Request, settings: Current, name: str = "", date_order: Literal["", "dmy", "mdy"] = ""
) -> Upload:
    file_name = name.replace("\\", "/").rpartition("/")[2]
    label = plain(file_name)[:200] or "upload"
    data = await bounded_body(request, MAX_UPLOAD)
    if date_order:
        settings = replace(settings, date_order=date_order)
    return Upload(label, data, settings)


Uploaded = Annotated[Upload, Depends(_upload)]


def ask_for_order(error: AmbiguousDates) -> InputError:
    """Returns an error with the same finding, and this page's remedy in place of the command line's."""
    return InputError(f"{error.finding} Choose above what 04/03/2021 means.")


@dataclass(frozen=True)
class UploadChoices:
    """What the person has said about an export: its journal, and what its columns and decision words mean."""

    journal: str
    answers: list[Lesson]


def _choices(journal: str = "", new_journal: str = "", words: str = "") -> UploadChoices:
    return UploadChoices(plain(new_journal or journal)[:200], read_answers(words))


Chosen = Annotated[UploadChoices, Depends(_choices)]


def _read_export(upload: Upload, choices: UploadChoices, visible: VisibleJournals) -> Export:
    """Reads the file as an export, even if it seems to be none. The preview shows that doubt before it is confirmed."""
    lessons = lessons_for(Home.of(upload.settings), choices.journal, visible) + choices.answers
    try:
        return prepare_export(upload.settings, upload.name, upload.data, choices.journal, anyway=True, lessons=lessons)
    except AmbiguousDates as error:
        raise ask_for_order(error) from None


def _has_decision_column(reading: Reading) -> bool:
    return "decision" in reading.columns.values()


def _read_either(
    upload: Upload, choices: UploadChoices, options: MetricOptions, visible: VisibleJournals
) -> Export | MetricTable:
    """Reads the file as an export or as a table of metrics, whichever it is.

    SCImago's table has a column "Title" too, so it can be read as an export. A file is surely an export only if it
    has decisions or authors.
    """

    def as_metrics() -> MetricTable | None:
        return metrics_in(upload.name, upload.data, upload.settings, options, visible)

    if options.says_metrics and (table := as_metrics()):
        return table
    try:
        export = _read_export(upload, choices, visible)
    except InputError:
        if table := as_metrics():
            return table
        raise
    has_authors = any(manuscript.authors for manuscript in export.reading.manuscripts)
    if has_authors or _has_decision_column(export.reading):
        return export
    return as_metrics() or export


def _ledger_hint(upload: Upload, site: Site) -> str:
    """Returns HTML that points to the ledger's upload page if the file is a sheet of payments, and otherwise none."""
    is_for_ledger = is_sheet_of_charges(upload.name, upload.data, upload.settings)
    return render("for_the_ledger.html", site) if is_for_ledger else ""


@router.get("/upload")
def page(settings: Current, visible: Visible, who: Who, site: Site) -> Response:
    home = Home.of(settings)
    journals = [journal.name for journal in list_journals(home) if journal.name and visible.covers(journal.name)]
    if not journals:  # a restricted account's journals may have no manuscripts yet
        journals = account(home, who.name)["journals"] or []
    return HTMLResponse(render("upload.html", site, limit=MAX_UPLOAD, for_ledger=False, journals=journals))


def _ask_for_the_title(upload: Upload, choices: UploadChoices) -> str:
    """Returns HTML that asks what each column holds, for a file in which no title column was found."""
    headings = headings_in(upload.name, upload.data, upload.settings)[:MOST_ASKED]
    asked = questions("heading", dict.fromkeys(headings, ""), choices.answers)
    return render("which_column.html", name=upload.name, asked=asked)


def _day(day: date | None) -> str | None:
    return f"{day:%d %b %Y}" if day else None


def _sample_row(manuscript: Manuscript) -> dict[str, Any]:
    return {
        "Id": manuscript.manuscript_id,
        "Title": manuscript.title,
        "Authors": author_list(manuscript.authors[:6]),
        "Submitted": _day(manuscript.submitted),
        "Decided": _day(manuscript.decided),
    }


def _preview(reading: Reading, effect: Effect, choices: UploadChoices) -> str:
    """Returns HTML that shows how an export was read, with the button that imports it."""
    unknown_words = {word: "" for word, _ in reading.unknown_words.most_common(MOST_ASKED)}
    action = f"Track {counted(len(reading.rejected), 'manuscript')}"
    if reading.doubt:
        action += " anyway"
    return render(
        "reading.html",
        headline=headline(reading),
        complaints=for_the_page(complaints(reading)),
        effect=effect,
        columns=reading.columns,
        asked_columns=questions("heading", reading.columns, choices.answers),
        asked_words=questions("decision", unknown_words, choices.answers),
        account=row_account(reading),
        notes=for_the_page(explanations(reading)),
        sample=[_sample_row(manuscript) for manuscript in reading.rejected[:5]],
        action=action,
    )


@router.post("/upload/check")
def check(upload: Uploaded, choices: Chosen, options: AboutMetrics, visible: Visible, site: Site) -> dict[str, str]:
    try:
        export = _read_either(upload, choices, options, visible)
    except InputError as error:
        if hint := _ledger_hint(upload, site):
            return {"html": hint}
        if isinstance(error, NoTitleColumn):
            return {"html": _ask_for_the_title(upload, choices)}
        raise
    if isinstance(export, MetricTable):
        return {"html": metrics_preview(export)}
    hint = "" if _has_decision_column(export.reading) else _ledger_hint(upload, site)
    effect = import_export(upload.settings, export, preview=True, visible=visible).effect
    return {"html": hint + _preview(export.reading, effect, choices)}


@router.post("/upload/confirm")
def confirm(
    upload: Uploaded, choices: Chosen, options: AboutMetrics, visible: Visible, who: Who, host: TheHost
) -> dict[str, str]:
    export = _read_either(upload, choices, options, visible)
    if isinstance(export, MetricTable):
        import_metrics(Home.of(upload.settings), export, upload.data, who.name)
        refresh_soon(upload.settings, host, who.name, "run")
        return {"said": f"{export} The report follows in a moment."}
    effect = import_export(upload.settings, export, who.name, visible=visible).effect
    teach(Home.of(upload.settings), among_headings(choices.answers, list(export.reading.columns)), who.name, visible)
    refresh(upload.settings, up_to=Effort.LIGHT)  # the run does the rest
    host.trigger(TRACKING, who.name)
    stored = f"Manuscripts: {effect}." if effect != Effect() else "This file holds nothing new."
    return {"said": f"{stored} A run has started, and the report will show its results when it ends."}
