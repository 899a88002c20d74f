"""Institutions' APC records over HTTP."""

from datetime import UTC, date, datetime
from typing import Annotated
from urllib.parse import unquote

import orjson
from fastapi import APIRouter, Depends, Header, Query, Request, Response

from elsewhere.apc import records
from elsewhere.apc.place import AREA
from elsewhere.apc.search import search
from elsewhere.errors import InputError
from elsewhere.text.json_text import to_json
from elsewhere.web.access import LEDGER, Who, bounded_body
from elsewhere.web.site import Current, Site

router = APIRouter(tags=[LEDGER])
STATUSES: dict[type, int] = {records.NoSuchRecord: 404, records.NotYours: 403, records.LocalIdTaken: 409}


async def _body(request: Request) -> bytes:
    return await bounded_body(request, 2**20)


def _page(size: int = Query(100, ge=1, le=1000), page: int = Query(1, ge=1, le=10**6)) -> tuple[int, int]:
    return (page - 1) * size, size


Body = Annotated[bytes, Depends(_body)]
Page = Annotated[tuple[int, int], Depends(_page)]


def _document(record: records.Record, site: Site) -> Response:
    where = {"Content-Location": f"{site['root']}/apc/{record['record_id']}"}
    return Response(record["document"], media_type="application/json", headers=where)


def _listing(total: int, found: list[records.Record], page: tuple[int, int]) -> Response:
    results = [
        {
            "id": record["record_id"],
            "local_id": record["local_id"],
            "owner": record["owner"],
            "changed": datetime.strptime(record["stamp"][:22], "%Y%m%dT%H%M%S.%f").replace(tzinfo=UTC),
            "deleted": not record["document"],
            "record": record["document"] and orjson.Fragment(record["document"]),
        }
        for record in found
    ]
    listing = {"total": total, "page": page[0] // page[1] + 1, "size": page[1], "results": results}
    return Response(to_json(listing), media_type="application/json")


def _start_of_stamp(name: str, text: str) -> str:
    """As precise as the text, so that `until` includes all of its day or second."""
    try:
        if len(text) <= 10:
            return text and f"{date.fromisoformat(text):%Y%m%d}"
        when = datetime.fromisoformat(text[:11] + text[11:].replace(" ", "+"))  # a bare + arrives as a space
        when = when.astimezone(UTC) if when.tzinfo else when
    except (ValueError, OverflowError):
        raise InputError(f"{name} must be a date like 2026-01-31, or a time like 2026-01-31T09:30:00Z.") from None
    return f"{when:%Y%m%dT%H%M%S}" + f".{when:%f}" * ("." in text)


@router.post("/apc", status_code=201)
def create(request: Request, body: Body, settings: Current, who: Who, site: Site, slug: str = Header("")) -> Response:
    record_id = records.create(settings, body, who.name, unquote(slug).strip())
    request.app.state.publisher.ask(AREA)
    location = f"{site['root']}/apc/{record_id}"
    return Response(to_json({"id": record_id, "location": location}), 201, {"Location": location}, "application/json")


@router.get("/apc/{record_id}")
def read(record_id: str, settings: Current, site: Site) -> Response:
    return _document(records.by_id(settings, record_id), site)


@router.put("/apc/{record_id}", status_code=204)
def replace(request: Request, record_id: str, body: Body, settings: Current, who: Who) -> None:
    records.change(settings, record_id, body, who.name, who.is_admin)
    request.app.state.publisher.ask(AREA)


@router.delete("/apc/{record_id}", status_code=204)
def delete(request: Request, record_id: str, settings: Current, who: Who) -> None:
    records.change(settings, record_id, None, who.name, who.is_admin)
    request.app.state.publisher.ask(AREA)


@router.get("/local/{local_id:path}")
def read_local(local_id: str, settings: Current, who: Who, site: Site) -> Response:
    return _document(records.by_local_id(settings, who.name, local_id), site)


@router.get("/search")
def find(settings: Current, page: Page, q: str = "") -> Response:
    return _listing(*search(settings, q, *page), page)


@router.get("/changes")
def changes(settings: Current, page: Page, first: str = Query("", alias="from"), until: str = "") -> Response:
    since, up_to = _start_of_stamp("from", first), _start_of_stamp("until", until)
    return _listing(*records.changes(settings, since, up_to, *page), page)
