"""Institutions' APC records over HTTP."""

from datetime import UTC, date, datetime
from typing import Annotated
from urllib.parse import unquote

import orjson
from fastapi import APIRouter, Depends, Header, Query, Request, Response

from elsewhere.apc import records
from elsewhere.apc.elastic import search as elastic
from elsewhere.apc.elastic.options import BadQuery
from elsewhere.apc.search import search
from elsewhere.errors import InputError
from elsewhere.store.home import exact_moment
from elsewhere.text.json_text import to_json
from elsewhere.web.access import WITHOUT_MANUSCRIPTS, Current, Who
from elsewhere.web.bodies import bounded_body
from elsewhere.web.host import LEDGER, TheHost
from elsewhere.web.run_status import refresh_soon
from elsewhere.web.site import Root

router = APIRouter(tags=[LEDGER], dependencies=WITHOUT_MANUSCRIPTS)
STATUSES: dict[type, int] = {records.NoSuchRecord: 404, records.NotYours: 403, records.LocalIdTaken: 409}


async def _body(request: Request) -> bytes:
    return await bounded_body(request, 2**20)


def _page(size: int = Query(100, ge=1, le=1000), page: int = Query(1, ge=1, le=10**6)) -> tuple[int, int]:
    return (page - 1) * size, size


Body = Annotated[bytes, Depends(_body)]
Page = Annotated[tuple[int, int], Depends(_page)]


def _document(record: records.Record, root: Root) -> Response:
    where = {"Content-Location": f"{root}/apc/{record['record_id']}"}
    return Response(record["document"], media_type="application/json", headers=where)


def _json(content: object, status: int = 200) -> Response:
    return Response(to_json(content), status, media_type="application/json")


def _listing(total: int, found: list[records.Record], page: tuple[int, int], format: str) -> Response:
    if format == "elasticsearch":
        return _json(elastic.reply(total, map(elastic.hit, found)))
    results = [
        {
            "id": record["record_id"],
            "local_id": record["local_id"],
            "owner": record["owner"],
            "changed": exact_moment(record["stamp"]),
            "deleted": not record["document"],
            "record": record["document"] and orjson.Fragment(record["document"]),
        }
        for record in found
    ]
    return _json({"total": total, "page": page[0] // page[1] + 1, "size": page[1], "results": results})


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
def create(host: TheHost, body: Body, settings: Current, who: Who, root: Root, slug: str = Header("")) -> Response:
    record_id = records.create(settings, body, who.name, unquote(slug).strip())
    refresh_soon(settings, host, who.name, "review")
    location = f"{root}/apc/{record_id}"
    return Response(to_json({"id": record_id, "location": location}), 201, {"Location": location}, "application/json")


@router.get("/apc/{record_id}")
def read(record_id: str, settings: Current, root: Root) -> Response:
    return _document(records.by_id(settings, record_id), root)


@router.put("/apc/{record_id}", status_code=204)
def replace(host: TheHost, record_id: str, body: Body, settings: Current, who: Who) -> None:
    records.change(settings, record_id, body, who.name, who.is_admin)
    refresh_soon(settings, host, who.name, "review")


@router.delete("/apc/{record_id}", status_code=204)
def delete(host: TheHost, record_id: str, settings: Current, who: Who) -> None:
    records.change(settings, record_id, None, who.name, who.is_admin)
    refresh_soon(settings, host, who.name, "review")


@router.get("/local/{local_id:path}")
def read_local(local_id: str, settings: Current, who: Who, root: Root) -> Response:
    return _document(records.by_local_id(settings, who.name, local_id), root)


@router.get("/search")
def find(settings: Current, page: Page, q: str = "", source: str = "", format: str = "") -> Response:
    if not source:
        return _listing(*search(settings, q, *page), page, format)
    try:
        if q:
            raise BadQuery("Give [q] or [source], and not both.")
        return _json(elastic.answer(settings, source))
    except BadQuery as error:
        return _json(elastic.refusal(error), 400)


@router.get("/changes")
def changes(
    settings: Current, page: Page, first: str = Query("", alias="from"), until: str = "", format: str = ""
) -> Response:
    since, up_to = _start_of_stamp("from", first), _start_of_stamp("until", until)
    return _listing(*records.changes(settings, since, up_to, *page), page, format)
