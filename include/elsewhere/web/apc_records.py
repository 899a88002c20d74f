"""Lets institutions create, read, change, delete and search the ledger's records over HTTP."""

from datetime import UTC, date, datetime
from typing import Annotated, Any, NamedTuple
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
# The HTTP status that answers each of these errors.
STATUSES: dict[type, int] = {records.NoSuchRecord: 404, records.NotYours: 403, records.LocalIdTaken: 409}
_LARGEST_RECORD = 2**20  # bytes


class _Page(NamedTuple):
    number: int  # from 1
    size: int

    @property
    def start(self) -> int:
        """Returns how many records come before this page."""
        return (self.number - 1) * self.size


async def _body(request: Request) -> bytes:
    return await bounded_body(request, _LARGEST_RECORD)


def _page(size: int = Query(100, ge=1, le=1000), page: int = Query(1, ge=1, le=10**6)) -> _Page:
    return _Page(page, size)


Body = Annotated[bytes, Depends(_body)]
Page = Annotated[_Page, Depends(_page)]


def _document(record: records.Record, root: Root) -> Response:
    """Answers with a record's document, exactly as it was stored."""
    headers = {"Content-Location": f"{root}/apc/{record['record_id']}"}
    return Response(record["document"], media_type="application/json", headers=headers)


def _json(content: object, status: int = 200) -> Response:
    return Response(to_json(content), status, media_type="application/json")


def _entry(record: records.Record) -> dict[str, Any]:
    document = record["document"]
    return {
        "id": record["record_id"],
        "local_id": record["local_id"],
        "owner": record["owner"],
        "changed": exact_moment(record["stamp"]),
        "deleted": not document,
        "record": orjson.Fragment(document) if document else None,
    }


def _listing(total: int, found: list[records.Record], page: _Page, format: str) -> Response:
    """Answers with one page of records, in our own layout or in Elasticsearch's."""
    if format == "elasticsearch":
        return _json(elastic.reply(total, map(elastic.hit, found)))
    return _json({"total": total, "page": page.number, "size": page.size, "results": list(map(_entry, found))})


def _start_of_stamp(name: str, text: str) -> str:
    """Turns the date or time in the parameter `name` into the start of a stamp.

    The result is only as precise as the text, so that `until` includes all of its day or its second.
    """
    if not text:
        return ""
    try:
        if len(text) <= len("2026-01-31"):
            return f"{date.fromisoformat(text):%Y%m%d}"
        time_starts = len("2026-01-31T")
        time = text[time_starts:].replace(" ", "+")  # a bare + in a URL arrives as a space
        moment = datetime.fromisoformat(text[:time_starts] + time)
        if moment.tzinfo:
            moment = moment.astimezone(UTC)
    except (ValueError, OverflowError):
        raise InputError(f"{name} must be a date like 2026-01-31, or a time like 2026-01-31T09:30:00Z.") from None
    has_fraction = "." in text
    return f"{moment:%Y%m%dT%H%M%S.%f}" if has_fraction else f"{moment:%Y%m%dT%H%M%S}"


@router.post("/apc", status_code=201)
def create(host: TheHost, body: Body, settings: Current, who: Who, root: Root, slug: str = Header("")) -> Response:
    """Stores a new record. The header `Slug` may give the sender's own id for it."""
    record_id = records.create(settings, body, who.name, unquote(slug).strip())
    refresh_soon(settings, host, who.name, "review")
    location = f"{root}/apc/{record_id}"
    content = to_json({"id": record_id, "location": location})
    return Response(content, 201, headers={"Location": location}, media_type="application/json")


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
    """Searches the records, by the words in `q` or by the Elasticsearch query in `source`."""
    if not source:
        total, found = search(settings, q, page.start, page.size)
        return _listing(total, found, page, format)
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
    """Lists the records that last changed between two times, oldest first, with those that were deleted."""
    since = _start_of_stamp("from", first)
    up_to = _start_of_stamp("until", until)
    total, found = records.changes(settings, since, up_to, page.start, page.size)
    return _listing(total, found, page, format)
