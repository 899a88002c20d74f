"""Questions about spending, as JSON and as a report."""

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import HTMLResponse

from elsewhere.apc import questions
from elsewhere.apc.documents import Fields
from elsewhere.apc.ranks import MOST_PUBLISHERS, rank_against_charge
from elsewhere.errors import InputError
from elsewhere.jobs.ledger import current_payments
from elsewhere.reports.ledger import ledger_html
from elsewhere.store.home import Home
from elsewhere.text.json_text import to_json
from elsewhere.web.access import WITHOUT_MANUSCRIPTS, Current
from elsewhere.web.host import LEDGER
from elsewhere.web.site import Site

router = APIRouter(tags=[LEDGER], dependencies=WITHOUT_MANUSCRIPTS)
_NO_FILTERS = ("year_start", "year", "compare")


def _filters(request: Request, *not_filters: str) -> dict[str, str]:
    """Every other parameter, so that a misspelt filter is refused and not ignored."""
    return {name: value for name, value in request.query_params.items() if name not in not_filters}


def _subject(payments: list[Fields], aspect: str, value: str) -> tuple[str, dict[str, str]]:
    try:
        aspect = questions.known_aspect(aspect)
    except InputError as error:
        raise HTTPException(404, str(error)) from None
    if value and not questions.values_named(payments, aspect, value):
        raise HTTPException(404, f"No payment has that {aspect}.")
    return aspect, {aspect: value} if value else {}


def _answer(aspect: str, filters: dict[str, str], unknown: int, rows: list[Fields]) -> Response:
    answer = {"aspect": aspect, "filters": filters, "unknown_amounts": unknown, "results": rows}
    return Response(to_json(answer), media_type="application/json")


@router.get("/stats/{aspect}")
@router.get("/stats/{aspect}/{value:path}")
def stats(request: Request, settings: Current, aspect: str, value: str = "") -> Response:
    payments = current_payments(settings)
    aspect, subject = _subject(payments, aspect, value)
    filters = _filters(request) | subject
    rows, unknown = questions.stats(payments, aspect, filters)
    return _answer(aspect, filters, unknown, rows)


@router.get("/hist/{aspect}/{value:path}/{measure}")
def history(
    request: Request, settings: Current, aspect: str, value: str, measure: str, interval: str = "year"
) -> Response:
    measures = {"expenditure": questions.history, "count": questions.article_counts}
    if measure not in measures:
        raise HTTPException(404, "Ask for /hist/ASPECT/VALUE/expenditure, or /hist/ASPECT/VALUE/count.")
    if interval not in questions.INTERVALS:
        raise InputError(f"interval must be one of: {', '.join(questions.INTERVALS)}.")
    payments = current_payments(settings)
    aspect, subject = _subject(payments, aspect, value)
    filters = _filters(request, "interval") | subject
    rows = questions.chosen(payments, filters)
    return _answer(aspect, filters, questions.unknown_amounts(rows), measures[measure](rows, interval))


@router.get("/rank")
def rank(request: Request, settings: Current) -> Response:
    payments, publishers = current_payments(settings), request.query_params.getlist("publisher")
    for publisher in publishers[: MOST_PUBLISHERS + 1]:
        _subject(payments, "publisher", publisher)
    filters = _filters(request, "publisher")
    answer = rank_against_charge(Home.of(settings), payments, filters, list(filter(None, publishers)))
    return Response(to_json({"filters": filters, **answer}), media_type="application/json")


@router.get("/ledger")
def report(request: Request, settings: Current, site: Site, year_start: int = 1, year: str = "") -> Response:
    filters, compared = _filters(request, *_NO_FILTERS), request.query_params.getlist("compare")
    return HTMLResponse(ledger_html(settings, current_payments(settings), filters, year_start, year, site, compared))


@router.get("/ledger/download")
def download(request: Request, settings: Current, year_start: int = 1, year: str = "") -> Response:
    filters, compared = _filters(request, *_NO_FILTERS), request.query_params.getlist("compare")
    page = ledger_html(settings, current_payments(settings), filters, year_start, year, None, compared)
    return HTMLResponse(page, headers={"Content-Disposition": 'attachment; filename="ledger.html"'})
