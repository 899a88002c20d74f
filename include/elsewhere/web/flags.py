"""Serves the inbox of flags, and takes people's notes on them."""

from collections import Counter

from fastapi import APIRouter, Response
from fastapi.responses import HTMLResponse

from elsewhere.desk.flags import STATES, FlagName, count_held_back, note_flag, raised_flags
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


@router.get("/flags")
def inbox(
    settings: Current,
    visible: Visible,
    site: Site,
    state: str = "open",
    journal: str = "",
    flag: str = "",
    start: Start = 0,
) -> Response:
    raised = raised_flags(settings, visible)
    journals = sorted({one.evidence["journal"] or UNKNOWN for one in raised})
    chosen = [
        one
        for one in raised
        if flag in ("", one.name.flag)
        and journal in ("", one.evidence["journal"] or UNKNOWN, one.evidence.get("other_journal"))
    ]
    shown = [one for one in chosen if state in ("all", one.state)]
    page = render(
        "flags.html", site, flags=shown[start : start + _PAGE], total=len(shown), start=start, page_size=_PAGE,
        counts=Counter(one.state for one in chosen), states=STATES, journals=journals,
        held_back=count_held_back(settings, visible),
        asked={"state": state, "journal": journal, "flag": flag},
    )  # fmt: skip
    return HTMLResponse(page)


@router.post("/flags")
def note(sent: Sent, settings: Current, visible: Visible, who: Who, host: TheHost, site: Site) -> dict[str, str]:
    name = FlagName(*map(sent.text, ("key", "flag", "subject")))
    note_flag(settings, name, sent.text("state"), sent.text("note", "").strip(), who.name, visible)
    refresh_soon(settings, host, who.name, "review")
    [flag] = [one for one in raised_flags(settings, visible, name.key) if one.name == name]
    return {"state": flag.state, "html": render("flag.html", site, flag=flag)}
