"""Answers questions about the ledger's spending, as JSON and as a report."""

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
_REPORT_OPTIONS = ("year_start", "year", "compare")


def _filters(request: Request, *not_filters: str) -> dict[str, str]:
    """Returns every parameter of the query except those named, so that a misspelt filter is refused, not ignored."""
    return {name: value for name, value in request.query_params.items() if name not in not_filters}


def _subject(payments: list[Fields], aspect: str, value: str) -> tuple[str, dict[str, str]]:
    """Returns the aspect that a path names, and the filter for its value, if any. An unknown one gives a 404."""
    try:
        aspect = questions.known_aspect(aspect)
    except InputError as error:
        raise HTTPException(404, str(error)) from None
    if value and not questions.values_named(payments, aspect, value):
        raise HTTPException(404, f"No payment has that {aspect}.")
    subject = {aspect: value} if value else {}
    return aspect, subject


def _answer(aspect: str, filters: dict[str, str], unknown_amounts: int, rows: list[Fields]) -> Response:
    answer = {"aspect": aspect, "filters": filters, "unknown_amounts": unknown_amounts, "results": rows}
    return Response(to_json(answer), media_type="application/json")


@router.get("/stats/{aspect}")
@router.get("/stats/{aspect}/{value:path}")
def stats(request: Request, settings: Current, aspect: str, value: str = "") -> Response:
    """Returns the spending by an aspect, such as the publisher, or on one value of it."""
    payments = current_payments(settings)
    aspect, subject = _subject(payments, aspect, value)
    filters = _filters(request) | subject
    rows, unknown = questions.stats(payments, aspect, filters)
    return _answer(aspect, filters, unknown, rows)


@router.get("/hist/{aspect}/{value:path}/{measure}")
def history(
    request: Request, settings: Current, aspect: str, value: str, measure: str, interval: str = "year"
) -> Response:
    """Returns the spending on one value of an aspect, or the number of its articles, in each interval of time."""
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
    """Returns the mean charge by journals' standing, for the sector and for each publisher that is named."""
    payments = current_payments(settings)
    publishers = request.query_params.getlist("publisher")
    for publisher in publishers[: MOST_PUBLISHERS + 1]:  # a longer list is refused below
        _subject(payments, "publisher", publisher)  # refuses one that is unknown
    filters = _filters(request, "publisher")
    answer = rank_against_charge(Home.of(settings), payments, filters, list(filter(None, publishers)))
    return Response(to_json({"filters": filters, **answer}), media_type="application/json")


@router.get("/ledger")
def report(request: Request, settings: Current, site: Site, year_start: int = 1, year: str = "") -> Response:
    filters = _filters(request, *_REPORT_OPTIONS)
    compared = request.query_params.getlist("compare")
    return HTMLResponse(ledger_html(settings, current_payments(settings), filters, year_start, year, site, compared))


@router.get("/ledger/download")
def download(request: Request, settings: Current, year_start: int = 1, year: str = "") -> Response:
    filters = _filters(request, *_REPORT_OPTIONS)
    compared = request.query_params.getlist("compare")
    page = ledger_html(settings, current_payments(settings), filters, year_start, year, site=None, compared=compared)
    return HTMLResponse(page, headers={"Content-Disposition": 'attachment; filename="ledger.html"'})
