"""The review page, and the verdicts that it sends."""

import logging
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import orjson
from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import HTMLResponse

from elsewhere.errors import InputError
from elsewhere.lookup.areas import jobs
from elsewhere.reports.comparison import side_by_side, stated_dates
from elsewhere.reports.rendering import render
from elsewhere.settings import Settings
from elsewhere.store.home import moment
from elsewhere.tracking.review import open_case, record_verdict, review_queue
from elsewhere.web.access import Who, bounded_body
from elsewhere.web.site import Current, Site

router = APIRouter()
log = logging.getLogger(__name__)


class Publisher:
    """Republishes after a write, in another process so that pages stay quick. A burst of them costs one run."""

    def __init__(self) -> None:
        self._queue, self._lock, self._waiting = ThreadPoolExecutor(1), threading.Lock(), set[str]()

    def ask(self, area: str) -> None:
        with self._lock:
            if area not in self._waiting:
                self._waiting.add(area)
                self._queue.submit(self._publish, area)

    def _publish(self, area: str) -> None:
        with self._lock:
            self._waiting.discard(area)
        if subprocess.call([sys.executable, "-P", "-m", "elsewhere.upkeep.republish", area]):
            log.error("The tables could not be republished. The changes are safe, and the next run applies them.")

    def wait(self) -> None:
        self._queue.submit(int).result()


def _job(settings: Settings, name: str) -> Settings:
    if name not in (available := jobs(settings)):
        raise InputError(f"There is nothing to review for that job. Choose from: {', '.join(available)}.")
    return available[name]


@router.get("/review")
def review(
    settings: Current,
    site: Site,
    job: str = "rejections",
    key: str = "",
    doi: str = "",
    last: str = "",
    hopeless: bool = False,
) -> Response:
    area = _job(settings, job)
    queue = review_queue(area)
    key = key or next(iter(queue), "")
    case = open_case(area, key, hopeless) if key else None
    compared = [side_by_side(case.manuscript, candidate) for candidate in case.candidates] if case else []
    shown = next((one for one in compared if one.work.doi == doi), next(iter(compared), None))
    place = queue.index(key) if key in queue else -1
    page = render(
        "review.html",
        site,
        job=job,
        jobs=jobs(settings),
        waiting=len(queue),
        case=case,
        kept_in_links={"hopeless": 1} if hopeless else {},
        shown=shown,
        stated_dates=stated_dates,
        others=[one for one in compared if one is not shown],
        decided_at=case and case.match.review and f"{moment(case.match.review.when):%Y-%m-%d %H:%M}",
        previous_key=queue[place - 1] if place > 0 else "",
        next_key=queue[place + 1] if place + 1 < len(queue) else "",
        last=open_case(area, last) if last else None,
    )
    return HTMLResponse(page)


@router.post("/review")
async def decide(request: Request, settings: Current, who: Who) -> dict[str, str]:
    try:
        sent = {"job": "rejections", "doi": "", **orjson.loads(await bounded_body(request, 2**20))}
        job, key, verdict, doi = (str(sent[name]) for name in ("job", "key", "verdict", "doi"))
    except (ValueError, KeyError, TypeError):
        raise InputError("Send a JSON object with key, verdict and doi.") from None

    def record() -> dict[str, str]:
        area = _job(settings, job)
        record_verdict(area, key, verdict, doi, who.name)
        request.app.state.publisher.ask(area.area)
        return {"status": open_case(area, key).match.status}

    return await run_in_threadpool(record)
