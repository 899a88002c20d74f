"""The review page, and the verdicts that it sends."""

from fastapi import APIRouter, Response
from fastapi.responses import HTMLResponse

from elsewhere.errors import InputError
from elsewhere.lookup.areas import jobs
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.reports.comparison import side_by_side, stated_dates
from elsewhere.settings import Settings
from elsewhere.store.table import Row
from elsewhere.tracking.review import current_outcomes, latest_verdict, open_case, record_verdict, review_queue
from elsewhere.web.access import BY_JOURNAL, Current, Visible, Who
from elsewhere.web.bodies import Sent
from elsewhere.web.host import TheHost
from elsewhere.web.rendering import render
from elsewhere.web.run_status import republish_soon
from elsewhere.web.site import Site

router = APIRouter(dependencies=BY_JOURNAL)
_OF_THE_LAST = ["manuscript_key", "manuscript_id", "journal", "status", "reviewed_by"]


def _jobs(settings: Settings, visible: VisibleJournals) -> dict[str, Settings]:
    """A side job's titles belong to no journal, and may have come from any export."""
    return {name: job for name, job in jobs(settings).items() if not (visible.is_restricted and job.area)}


def _job(settings: Settings, visible: VisibleJournals, name: str) -> Settings:
    if name not in (available := _jobs(settings, visible)):
        raise InputError(f"There is nothing to check for that job. Choose from: {', '.join(available)}.")
    return available[name]


def _outcome(area: Settings, key: str, visible: VisibleJournals) -> Row | None:
    return next(iter(visible.filter(current_outcomes(area, _OF_THE_LAST, key)).to_pylist()), None)


@router.get("/review")
def review(
    settings: Current,
    site: Site,
    visible: Visible,
    who: Who,
    job: str = "rejections",
    key: str = "",
    doi: str = "",
    last: str = "",
    hopeless: bool = False,
) -> Response:
    area = _job(settings, visible, job)
    queue, last = review_queue(area, visible), latest_verdict(area, who.name, visible) or last
    key = key or next(iter(queue), "")
    case = open_case(area, key, hopeless, visible) if key else None
    compared = [side_by_side(case.manuscript, candidate) for candidate in case.candidates] if case else []
    shown = next((one for one in compared if one.work.doi == doi), next(iter(compared), None))
    place = queue.index(key) if key in queue else -1
    page = render(
        "review.html",
        site,
        job=job,
        jobs=_jobs(settings, visible),
        waiting=len(queue),
        case=case,
        kept_in_links={"hopeless": 1} if hopeless else {},
        shown=shown,
        stated_dates=stated_dates,
        others=[one for one in compared if one is not shown],
        previous_key=queue[place - 1] if place > 0 else "",
        next_key=queue[place + 1] if place + 1 < len(queue) else "",
        last=_outcome(area, last, visible) if last else None,
    )
    return HTMLResponse(page)


@router.post("/review")
def decide(sent: Sent, visible: Visible, who: Who, host: TheHost) -> dict[str, str]:
    settings = Settings.load(**host.secrets())  # a DOI that was typed in is asked of the source
    area, key = _job(settings, visible, sent.text("job", "rejections")), sent.text("key")
    record_verdict(area, key, sent.text("verdict"), sent.text("doi", ""), who.name, visible)
    republish_soon(settings, host, who.name, "review", area.area)
    return {"status": current_outcomes(area, _OF_THE_LAST, key)["status"][0].as_py()}
