"""Serves the list of manuscripts, and each one's own page."""

from contextlib import suppress
from typing import Annotated, Any

import pyarrow as pa
import pyarrow.compute as pc
from fastapi import APIRouter, Depends, HTTPException, Query, Response
from fastapi.responses import HTMLResponse

from elsewhere.analytics.tables import analytics_within
from elsewhere.desk.flags import dismissed_flags, raised_flags, raised_questions
from elsewhere.desk.news import CHANGE_NAMES
from elsewhere.desk.versions import published_twice
from elsewhere.errors import InputError
from elsewhere.register.manuscripts import read_manuscripts
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.reports.comparison import side_by_side
from elsewhere.reports.history import history_of
from elsewhere.reports.listing import Listing, all_listable, listed
from elsewhere.reports.report import LISTED
from elsewhere.settings import Settings
from elsewhere.store.home import Home
from elsewhere.store.schemas.analytics import DESTINATIONS, UNKNOWN
from elsewhere.store.schemas.tracking import ACCEPTED_OUTCOMES
from elsewhere.text.json_text import to_json
from elsewhere.tracking.current import current_outcomes
from elsewhere.tracking.review import open_case
from elsewhere.web.access import BY_JOURNAL, Current, Visible
from elsewhere.web.rendering import render
from elsewhere.web.site import Site

router = APIRouter(dependencies=BY_JOURNAL)
Asked = Annotated[Listing, Depends(Listing)]
Start = Annotated[int, Query(ge=0, le=10**9)]
_PAGE = 50
_MOST_CHOICES = 500
_COLUMNS = [*LISTED, "submitted"]


@router.get("/manuscripts")
def as_json(settings: Current, asked: Asked, visible: Visible, start: Start = 0) -> Response:
    rows = listed(settings, all_listable(settings, asked, visible, _COLUMNS), asked, visible)
    page = rows[start : start + _PAGE].select(_COLUMNS).to_pylist()
    return Response(to_json({"total": len(rows), "rows": page}), media_type="application/json")


def _values(column: pa.ChunkedArray) -> dict[str, str]:
    values = sorted(pc.fill_null(column, UNKNOWN).unique().to_pylist(), key=str.casefold)
    return {value: value for value in values[:_MOST_CHOICES]}


def _choices(settings: Settings, rows: pa.Table, asked: Listing, visible: VisibleJournals) -> dict[str, dict[str, str]]:
    """Returns each filter's values and their labels. A venue that a link names is among them, however small."""
    venues = analytics_within(settings, visible, [DESTINATIONS])[DESTINATIONS]
    is_leading = pc.field("journal").is_null() & pc.field("cohort").is_null() & (pc.field("breakdown") == "all")
    venues = venues.filter(is_leading | pc.field("venue").isin([asked.destination, asked.publisher]))
    named = venues.group_by(["kind", "venue", "destination"]).aggregate([]).sort_by("destination").to_pylist()
    return {
        "journal": _values(rows["journal"]),
        "period": _values(pc.year(pc.coalesce(rows["decided"], rows["submitted"])).cast(pa.string())),
        "editor": _values(rows["editor"]),
        "destination": {row["venue"]: row["destination"] for row in named if row["kind"] == "journal"},
        "publisher": {row["venue"]: row["destination"] for row in named if row["kind"] == "publisher"},
    }


@router.get("/list")
def as_page(settings: Current, asked: Asked, visible: Visible, site: Site, start: Start = 0) -> Response:
    everything = all_listable(settings, asked, visible, _COLUMNS)
    rows = listed(settings, everything, asked, visible)
    page = render(
        "list.html", site, listing=asked, total=len(rows), rows=rows[start : start + _PAGE].to_pylist(), start=start,
        page_size=_PAGE, choices=_choices(settings, everything, asked, visible), CHANGE_NAMES=CHANGE_NAMES,
        dismissed=dismissed_flags(Home.of(settings), rows),
    )  # fmt: skip
    return HTMLResponse(page)


def _outcomes(settings: Settings, key: str) -> pa.Table:
    """Returns the manuscript's row of the rejected or the accepted outcomes, or no row if it is not tracked."""
    rejected = current_outcomes(settings, key=key)
    return rejected if len(rejected) else current_outcomes(settings, key=key, table=ACCEPTED_OUTCOMES)


def _candidates(settings: Settings, key: str, visible: VisibleJournals) -> dict[str, Any]:
    with suppress(InputError):  # it is not tracked, or not yet
        case = open_case(settings, key, with_hopeless=True, visible=visible)
        return {"case": case, "candidates": [side_by_side(case.manuscript, one) for one in case.candidates]}
    return {"case": None, "candidates": []}


@router.get("/manuscript/{key}")
def one(key: str, settings: Current, visible: Visible, site: Site) -> Response:
    home = Home.of(settings)
    found = visible.filter(read_manuscripts(home, where=("manuscript_key", [key]))).to_pylist()
    if not found:
        raise HTTPException(404, "There is no such manuscript. It may have been withdrawn or erased.")
    outcomes = _outcomes(settings, key)
    flags = raised_flags(settings, visible, key)
    questions = raised_questions(settings, visible, key)
    page = render(
        "manuscript.html", site, manuscript=found[0], outcome=next(iter(outcomes.to_pylist()), None),
        flags=flags, questions=questions, dismissed=dismissed_flags(home, outcomes),
        twice=published_twice(home, outcomes), history=history_of(home, found[0], flags + questions, visible),
        **_candidates(settings, key, visible),
    )  # fmt: skip
    return HTMLResponse(page)
