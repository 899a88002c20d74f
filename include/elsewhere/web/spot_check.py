"""Serves the pages of the spot check, and takes the draws and answers that they send."""

from collections.abc import Sequence
from typing import Any
from urllib.parse import urlencode

import pyarrow.compute as pc
from fastapi import APIRouter, HTTPException, Response
from fastapi.responses import HTMLResponse

from elsewhere.errors import ElsewhereError, InputError
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.reports.comparison import side_by_side, stated_dates
from elsewhere.reports.spot_check import SEARCH_WARNING, forecast_in_words, summary_of
from elsewhere.settings import Settings
from elsewhere.spot_check.cases import (
    open_cases,
    own_last_answer,
    question_on,
    record_answer,
    search_links,
    unsure_cases,
)
from elsewhere.spot_check.drawing import LARGEST_SIZE, USUAL_SIZE, current_check, draw_sample, forecast
from elsewhere.spot_check.entries import Check
from elsewhere.store.schemas.analytics import UNKNOWN
from elsewhere.tracking.current import current_outcomes
from elsewhere.tracking.review import DecidedMeanwhile
from elsewhere.web.access import BY_JOURNAL, Current, Visible, Who
from elsewhere.web.bodies import Sent
from elsewhere.web.host import Host, TheHost
from elsewhere.web.rendering import render
from elsewhere.web.run_status import refresh_soon
from elsewhere.web.site import Site

router = APIRouter(dependencies=BY_JOURNAL)


def _path(journal: str, key: str = "") -> str:
    """Returns the path of a case, or without a key that of the page which draws and shows the result."""
    query = urlencode({name: value for name, value in (("journal", journal), ("key", key)) if value})
    return f"/spot-check?{query}" if query else "/spot-check"


def _size_from(text: str) -> int:
    if not text.isdecimal() or len(text) > len(str(LARGEST_SIZE)):
        raise InputError(f"Give the number of cases as a whole number from 1 to {LARGEST_SIZE}.")
    return int(text)


def _one_after(key: str, waiting: Sequence[str]) -> str:
    """Returns the open case that follows this one, going round to the first, or "" if there is no other."""
    place = waiting.index(key) if key in waiting else -1
    return next((other for other in (*waiting[place + 1 :], *waiting) if other != key), "")


def _of_the_start(
    settings: Settings, check: Check, visible: VisibleJournals, size: str, may_draw: bool
) -> dict[str, Any]:
    journals = visible.filter(current_outcomes(settings, ["manuscript_key", "journal"]))["journal"]
    try:
        sentences = forecast_in_words(forecast(settings, check, _size_from(size))) if may_draw else []
    except InputError as error:
        sentences = [str(error)]
        may_draw = False
    return {
        "journals": sorted(pc.fill_null(journals, UNKNOWN).unique().to_pylist()),
        "size": size,
        "largest_size": LARGEST_SIZE,
        "forecast": sentences,
        "can_draw": may_draw,
        "spot_check": summary_of(check, settings.today),
        "unsure": unsure_cases(check),
    }


def _of_a_case(settings: Settings, check: Check, key: str, pasted: str, host: Host) -> dict[str, Any]:
    question = question_on(settings, check, key)
    complaint = ""
    if pasted:
        try:
            question = question_on(Settings.load(**host.secrets()), check, key, pasted)
        except ElsewhereError as error:
            complaint = str(error)
    return {
        "question": question,
        "complaint": complaint,
        "compared": [side_by_side(question.manuscript, candidate) for candidate in question.candidates],
        "searches": search_links(question.manuscript),
        "search_warning": SEARCH_WARNING,
        "stated_dates": stated_dates,
    }


@router.get("/spot-check")
def spot_check(
    settings: Current,
    site: Site,
    visible: Visible,
    who: Who,
    host: TheHost,
    journal: str = "",
    size: str = str(USUAL_SIZE),
    key: str = "",
    pasted: str = "",
) -> Response:
    check = current_check(settings, journal, visible)
    waiting = open_cases(check)
    values = {
        "journal": journal,
        "waiting": waiting,
        "last": own_last_answer(settings, check, who.name, visible),
        "link": lambda key="": site["root"] + _path(journal, key),
    }
    if key and who.may_write:
        values |= _of_a_case(settings, check, key, pasted, host)
        return HTMLResponse(render("spot_check_case.html", site, next_key=_one_after(key, waiting), **values))
    values |= _of_the_start(settings, check, visible, size, may_draw=who.may_write and not waiting)
    return HTMLResponse(render("spot_check_start.html", site, **values))


@router.post("/spot-check/draw")
def draw(sent: Sent, settings: Current, visible: Visible, who: Who, host: TheHost) -> dict[str, str]:
    journal = sent.text("journal", "")
    if draw_sample(settings, _size_from(sent.text("size")), journal, visible):
        refresh_soon(settings, host, who.name, "review")
    return {"next": _path(journal, _one_after("", open_cases(current_check(settings, journal, visible))))}


@router.post("/spot-check/answer")
def answer(sent: Sent, visible: Visible, who: Who, host: TheHost) -> dict[str, str]:
    settings = Settings.load(**host.secrets())  # a DOI that was typed in is asked of the source
    journal = sent.text("journal", "")
    key = sent.text("key")
    check = current_check(settings, journal, visible)
    try:
        record_answer(settings, check, key, sent.text("verdict"), sent.text("doi", ""), who.name, sent.text("seen"))
    except DecidedMeanwhile as error:
        raise HTTPException(409, f"{error} Reload the page first.") from None
    refresh_soon(settings, host, who.name, "review")
    # After a refusal or an undo, the same case is open again.
    is_still_open = key in open_cases(current_check(settings, journal, visible))
    return {"next": _path(journal, key if is_still_open else _one_after(key, open_cases(check)))}
