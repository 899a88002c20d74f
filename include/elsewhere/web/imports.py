"""Serves the pages that withdraw an import, rename a journal and erase. Each shows first what it would do."""

from contextlib import suppress
from datetime import date

from fastapi import APIRouter, Response
from fastapi.responses import HTMLResponse

from elsewhere.desk.imports import visible_imports
from elsewhere.errors import InputError
from elsewhere.jobs.erase import inbox_files_holding, sentences_on_files
from elsewhere.records import digest
from elsewhere.register.erasure import ErasurePlan, NothingFits, Selection, note_erasure, plan_erasure
from elsewhere.register.journals import UNNAMED, find_journal, list_journals, rename_journal, undo_renaming
from elsewhere.register.log import arrival, renamings
from elsewhere.register.manuscripts import changing_register
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.register.withdrawal import withdraw_import
from elsewhere.reports.reading import what_it_did
from elsewhere.store.home import Home
from elsewhere.store.table import Row
from elsewhere.text.plain import plain
from elsewhere.web.access import BY_JOURNAL, WHOLE_HOME, Current, Visible, Who
from elsewhere.web.bodies import Sent
from elsewhere.web.host import TRACKING, TheHost
from elsewhere.web.rendering import render
from elsewhere.web.run_status import refresh_soon, start
from elsewhere.web.site import Site

router = APIRouter()
_BACK = {"next": "/imports"}
_LONGEST_NAME = 200


@router.get("/imports", dependencies=BY_JOURNAL)
def page(settings: Current, visible: Visible, site: Site) -> Response:
    home = Home.of(settings)
    imports = [{**one, "did": what_it_did(one), "arrived": arrival(one)} for one in visible_imports(home, visible)]
    journals = [journal for journal in list_journals(home) if visible.covers(journal.name)]
    renamed = [] if visible.is_restricted else renamings(home)
    return HTMLResponse(render("imports.html", site, imports=imports[::-1], journals=journals, renamings=renamed))


def _import_in_force(home: Home, visible: VisibleJournals, import_id: str) -> Row:
    for entry in visible_imports(home, visible):
        if entry["import_id"] == import_id and not entry["withdrawn_on"]:
            return entry
    raise InputError("There is no such import, or it has been withdrawn already.")


@router.get("/imports/withdraw", dependencies=BY_JOURNAL)
def show_withdrawal(settings: Current, visible: Visible, site: Site, import_id: str = "") -> Response:
    entry = _import_in_force(Home.of(settings), visible, import_id)
    _, effect = withdraw_import(settings, entry["import_id"], preview=True, visible=visible)
    return HTMLResponse(render("confirm_withdrawal.html", site, entry=entry, effect=effect))


@router.post("/imports/withdraw", dependencies=BY_JOURNAL)
def withdraw(sent: Sent, settings: Current, visible: Visible, who: Who, host: TheHost) -> dict[str, str]:
    entry = _import_in_force(Home.of(settings), visible, sent.text("import_id"))
    _, effect = withdraw_import(settings, entry["import_id"], visible=visible)
    refresh_soon(settings, host, who.name, "withdrawal")
    if effect.added or effect.updated:  # an earlier title may be due for a search
        start(host, TRACKING, who.name)
    return _BACK


@router.get("/journals/rename", dependencies=WHOLE_HOME)
def show_renaming(settings: Current, site: Site, old: str = "", new: str = "") -> Response:
    journals = list_journals(Home.of(settings))
    new = plain(new)[:_LONGEST_NAME]
    journal = find_journal(journals, old) if old and new else None
    if not journal:
        raise InputError("Choose a journal, and give its new name.")
    other = find_journal(journals, new)
    page = render(
        "confirm_renaming.html", site, old=journal.name or UNNAMED, new=new, count=journal.decisions.total(),
        merged_with=other.decisions.total() if other and other is not journal else 0,
    )  # fmt: skip
    return HTMLResponse(page)


@router.post("/journals/rename", dependencies=WHOLE_HOME)
def rename(sent: Sent, settings: Current, who: Who, host: TheHost) -> dict[str, str]:
    change = undo_renaming if sent.text("undo", "") else rename_journal
    change(Home.of(settings), sent.text("old"), sent.text("new")[:_LONGEST_NAME])
    refresh_soon(settings, host, who.name, "renaming")
    return _BACK


def _plan_erasure(home: Home, manuscript: str, journal: str, decided_before: str) -> ErasurePlan:
    """Plans what a form asks to erase. A form sends every field, so here an empty one is one that was not given."""
    if not (manuscript or journal or decided_before):
        raise InputError("Say what to erase: a manuscript, a journal, or all that were decided before a day.")
    try:
        day = date.fromisoformat(decided_before) if decided_before else None
    except ValueError:
        raise InputError("Write the date like 2026-01-31.") from None
    with suppress(NothingFits):
        plan = plan_erasure(home, Selection(manuscript or None, journal or None, day))
        if plan.manuscripts:
            return plan
    raise InputError("No manuscript fits, or it is erased already.")


@router.get("/erase", dependencies=WHOLE_HOME)
def show_erasure(
    settings: Current, site: Site, manuscript: str = "", journal: str = "", decided_before: str = ""
) -> Response:
    home = Home.of(settings)
    asked = {"manuscript": manuscript, "journal": journal, "decided_before": decided_before}
    plan = _plan_erasure(home, **asked)
    page = render(
        "confirm_erasure.html",
        site,
        manuscripts=plan.manuscripts,
        files=sentences_on_files(settings, inbox_files_holding(home, plan.tombstone)),
        asked=asked | {"shown": digest(*plan.tombstone["keys"])},
    )
    return HTMLResponse(page)


@router.post("/erase", dependencies=WHOLE_HOME)
def erase(sent: Sent, settings: Current, who: Who, host: TheHost) -> dict[str, str]:
    home = Home.of(settings)
    with changing_register(home):
        plan = _plan_erasure(home, *(sent.text(name, "") for name in ("manuscript", "journal", "decided_before")))
        if sent.text("shown") != digest(*plan.tombstone["keys"]):
            raise InputError("These are no longer the manuscripts that you were shown, so nothing was erased. Reload.")
        note_erasure(home, plan)
    refresh_soon(settings, host, who.name, "erasure")
    return _BACK
