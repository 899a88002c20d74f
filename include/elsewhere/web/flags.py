"""Serves the inbox of flags and questions, and the case file of each, and takes people's notes on them."""

from typing import NamedTuple

from fastapi import APIRouter, HTTPException, Response
from fastapi.responses import HTMLResponse

from elsewhere.desk.flags import Flag, FlagName, count_held_back, find_flag, note_flag, raised_flags, raised_questions
from elsewhere.errors import InputError
from elsewhere.reports.case_file import case_file
from elsewhere.store.schemas.analytics import UNKNOWN
from elsewhere.web.access import BY_JOURNAL, Current, Visible, Who
from elsewhere.web.bodies import Sent
from elsewhere.web.host import TheHost
from elsewhere.web.manuscripts import Start
from elsewhere.web.rendering import render
from elsewhere.web.run_status import refresh_soon
from elsewhere.web.site import Site

router = APIRouter(dependencies=BY_JOURNAL)
_PAGE = 25
_NOT_RAISED = "That flag is not raised, or no longer."


class _Part(NamedTuple):
    """The inbox's flags, or its questions."""

    chosen: list[Flag]  # of the journal and the kind that were asked for
    shown: list[Flag]  # those of them that are in the state that was asked for


def _journals_of(flag: Flag) -> list[str]:
    columns = ("journal", "other_journal") if flag.is_on_pair else ("journal",)
    return [flag.evidence[column] or UNKNOWN for column in columns]


def _part(raised: list[Flag], state: str, journal: str, flag: str) -> _Part:
    chosen = [one for one in raised if flag in ("", one.name.flag) and journal in ("", *_journals_of(one))]
    return _Part(chosen, [one for one in chosen if state in ("all", one.state)])


@router.get("/flags")
def inbox(
    settings: Current,
    visible: Visible,
    site: Site,
    state: str = "open",
    journal: str = "",
    flag: str = "",
    start: Start = 0,
    first_question: Start = 0,
) -> Response:
    flags = raised_flags(settings, visible)
    questions = raised_questions(settings, visible)
    page = render(
        "flags.html",
        site,
        flags=_part(flags, state, journal, flag),
        questions=_part(questions, state, journal, flag),
        start=start,
        first_question=first_question,
        page_size=_PAGE,
        journals=sorted({name for one in flags + questions for name in _journals_of(one)}),
        held_back=count_held_back(settings, visible),
        asked={"state": state, "journal": journal, "flag": flag},
    )
    return HTMLResponse(page)


@router.get("/case")
def case(settings: Current, visible: Visible, site: Site, key: str = "", flag: str = "", subject: str = "") -> Response:
    # Another journal's flag gets the same answer as one that does not exist.
    raised = find_flag(settings, FlagName(key, flag, subject), visible)
    file = case_file(settings, raised) if raised else None
    if not file:
        raise HTTPException(404, _NOT_RAISED)
    return HTMLResponse(render("case_file.html", site, file=file, flag=raised, today=settings.today))


@router.post("/flags")
def note(sent: Sent, settings: Current, visible: Visible, who: Who, host: TheHost, site: Site) -> dict[str, str]:
    name = FlagName(*map(sent.text, ("key", "flag", "subject")))
    note_flag(settings, name, sent.text("state"), sent.text("note", "").strip(), who.name, visible)
    refresh_soon(settings, host, who.name, "review")
    flag = find_flag(settings, name, visible)
    if not flag:
        raise InputError(_NOT_RAISED)
    return {"state": flag.state, "html": render("flag.html", site, flag=flag)}
