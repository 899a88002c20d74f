"""Serves the review page, and takes the verdicts that it sends."""

from fastapi import APIRouter, HTTPException, Response
from fastapi.responses import HTMLResponse

from elsewhere.errors import ElsewhereError, InputError
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.reports.comparison import side_by_side, stated_dates
from elsewhere.reports.weighing import weigh
from elsewhere.settings import Settings
from elsewhere.store.areas import Area
from elsewhere.store.table import Row
from elsewhere.tracking.current import current_outcomes
from elsewhere.tracking.review import (
    Case,
    DecidedMeanwhile,
    NotTracked,
    areas_to_review,
    latest_verdict,
    open_case,
    record_verdict,
    review_queue,
    verdict_in_words,
    with_pasted,
)
from elsewhere.web.access import BY_JOURNAL, Current, Visible, Who
from elsewhere.web.bodies import Sent
from elsewhere.web.host import Host, TheHost
from elsewhere.web.rendering import render
from elsewhere.web.run_status import refresh_soon
from elsewhere.web.site import Site

router = APIRouter(dependencies=BY_JOURNAL)
_OF_THE_LAST = ["manuscript_key", "manuscript_id", "journal", "status", "reviewed_by"]


def _jobs(settings: Settings, visible: VisibleJournals) -> dict[str, Area]:
    """Returns the jobs that this account may review. A look-up's titles may have come from any journal's export."""
    areas = areas_to_review(settings)
    return {name: area for name, area in areas.items() if not (visible.is_restricted and area.holds_references)}


def _area_of(settings: Settings, visible: VisibleJournals, job: str) -> Area:
    available = _jobs(settings, visible)
    if job not in available:
        raise InputError(f"There is nothing to check for that job. Choose from: {', '.join(available)}.")
    return available[job]


def _outcome(settings: Settings, area: Area, key: str, visible: VisibleJournals) -> Row | None:
    return next(iter(visible.filter(current_outcomes(settings, _OF_THE_LAST, key, area)).to_pylist()), None)


def _looking_at(case: Case, doi: str, host: Host) -> tuple[Case, str]:
    """Returns the case with this DOI's record first. If there is none, it returns the case as it was, and why."""
    try:
        return with_pasted(Settings.load(**host.secrets()), case, doi), ""
    except ElsewhereError as error:
        return case, str(error)


@router.get("/review")
def review(
    settings: Current,
    site: Site,
    visible: Visible,
    who: Who,
    host: TheHost,
    job: str = "rejections",
    key: str = "",
    doi: str = "",
    pasted: str = "",
    last: str = "",
    hopeless: bool = False,
    overtaken: bool = False,
) -> Response:
    area = _area_of(settings, visible, job)
    queue = review_queue(settings, visible, area)
    own_latest = latest_verdict(settings, who.name, visible, area)
    last = own_latest.key if own_latest else last
    key = key or next(iter(queue), "")
    case = open_case(settings, key, hopeless, visible, area) if key else None
    complaint = ""
    if case and pasted and who.may_write:  # only those who may decide can have the source asked
        case, complaint = _looking_at(case, pasted, host)
    if case and overtaken:
        complaint = str(DecidedMeanwhile(case.match.review))
    candidates = case.candidates if case else []
    shown = next((one for one in candidates if one.work.doi == doi), next(iter(candidates), None))
    place = queue.index(key) if key in queue else -1
    page = render(
        "review.html",
        site,
        job=job,
        jobs=_jobs(settings, visible),
        waiting=len(queue),
        case=case,
        complaint=complaint,
        kept_in_links={"hopeless": 1} if hopeless else {},
        shown=side_by_side(case.manuscript, shown) if case and shown else None,
        weighing=weigh(case, shown) if case and shown else None,
        others=[side_by_side(case.manuscript, one) for one in candidates if one is not shown] if case else [],
        stated_dates=stated_dates,
        verdict_in_words=verdict_in_words,
        previous_key=queue[place - 1] if place > 0 else "",
        next_key=queue[place + 1] if place + 1 < len(queue) else "",
        last=_outcome(settings, area, last, visible) if last else None,
        own_latest=own_latest,
    )
    return HTMLResponse(page)


@router.post("/review")
def decide(sent: Sent, visible: Visible, who: Who, host: TheHost) -> dict[str, str]:
    settings = Settings.load(**host.secrets())  # a DOI that was typed in is asked of the source
    area = _area_of(settings, visible, sent.text("job", "rejections"))
    key = sent.text("key")
    seen = sent.text("seen") if sent.has("seen") else None
    try:
        before = record_verdict(
            settings, key, sent.text("verdict"), sent.text("doi", ""), who.name, visible, area, seen
        )
    except DecidedMeanwhile as error:
        raise HTTPException(409, str(error)) from None
    refresh_soon(settings, host, who.name, "review")
    outcome = _outcome(settings, area, key, visible)
    if not outcome:
        raise NotTracked
    reply = {"status": outcome["status"]}
    if before and before.who != who.name:
        reply["said"] = f"Before you, {verdict_in_words(before)}."
    return reply
