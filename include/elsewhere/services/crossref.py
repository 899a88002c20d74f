"""Asks Crossref's REST API for searches, for records by DOI, and for the pages of a list."""

import logging
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date
from typing import Any, NamedTuple
from urllib.parse import quote, quote_plus, unquote, urlsplit

import orjson
from anyascii import anyascii

from elsewhere.errors import InputError, RequestFailed
from elsewhere.records import Manuscript, Work, digest
from elsewhere.services.budget import SLOTS, Budget, Limits
from elsewhere.services.budget_state import open_state
from elsewhere.services.crossref_record import FIELDS, parse_work
from elsewhere.services.http import Client, FailureLimit, Reply, Request, Service, user_agent
from elsewhere.services.source import PAPER_TYPES, ROWS, query_names
from elsewhere.settings import Settings
from elsewhere.text.plain import plain
from elsewhere.text.spans import Span
from elsewhere.text.titles import without_tex

TIME_OUT = (10, 60)
PAGE_ROWS = 1000
FIRST_PAGE = "*"  # the cursor with which a list starts

# Crossref limits two kinds of request apart: searches and other lists, and single records.
LIST = "list"
_SINGLE = "single"
_POLITE_LIMITS: Limits = {LIST: 3, _SINGLE: 10, SLOTS: 3}
_PLUS_LIMITS: Limits = {LIST: 150, _SINGLE: 150, SLOTS: 20}
# A sync indexes while it asks, so a request can leave well after its turn, and crowd the next. A page takes Crossref
# seconds, so the longer gap costs nothing.
_SYNC_COST = 1.5

_QUERY_BYTES = 3000  # of the 4,096 in a request line, what a query or a DOI filter may take
_BATCH_DOIS = 50
_FEWEST_BATCH_DOIS = 4  # fewer are quicker one by one, since single records have a rate of their own
_TOO_LONG_FOR_A_BATCH = 200  # characters of a DOI
_MOST_ALIAS_STEPS = 4
_REDIRECTS = (301, 302, 303, 307, 308)
_BAD_CURSOR_STATUSES = (400, 404)
_RESUME = "What was finished is kept, and the next run takes up the rest."

# urllib3 logs whole URLs, and a search URL holds a confidential title.
for _logger in ("urllib3.connectionpool", "urllib3.connection"):
    logging.getLogger(_logger).addFilter(lambda record: "query.bibliographic" not in record.getMessage())


class Page(NamedTuple):
    records: list[dict[str, Any]]
    total: int  # of the whole list
    cursor: str  # of the next page; empty after the last


class BadCursor(Exception):
    """Crossref does not know this cursor, so the list must be walked again from its start."""


class _Alias(NamedTuple):
    """Says that the DOI which was asked for is another name of this one."""

    doi: str


# What is sent


def _words_that_fit(words: list[str], room: int) -> list[str]:
    """Returns as many of the first words as take no more than `room` bytes in a URL."""
    kept = []
    for word in words:
        while len(quote_plus(word)) > room and not word.isascii():  # a title without spaces is one long word
            word = word[: len(word) * 3 // 4]
        room -= len(quote_plus(word)) + 1
        if room < 0:
            break
        kept.append(word)
    return kept


def _with_and_without_accents(names: list[str]) -> list[str]:
    """Returns both spellings of each name, because publishers deposit either and Crossref folds no accents."""
    spellings = []
    for name in names:
        spellings.append(name)
        if not name.isascii():
            spellings.append(anyascii(name))
    return spellings


def query_text(manuscript: Manuscript) -> str:
    """Returns the text of a manuscript's search: its title and family names, each cut to its share of the room."""
    title = without_tex(plain(manuscript.title)).split()
    names = _with_and_without_accents(query_names(manuscript))
    return " ".join(_words_that_fit(title, _QUERY_BYTES * 2 // 3) + _words_that_fit(names, _QUERY_BYTES // 3))


def _doi_filters(dois: Sequence[str]) -> Iterator[str]:
    """Yields a filter for each batch of these DOIs. One that is very long is left out, as is one with a comma."""
    waiting = [doi for doi in dois if "," not in doi and len(doi) < _TOO_LONG_FOR_A_BATCH]
    while waiting:
        terms = _words_that_fit([f"doi:{doi}," for doi in waiting[:_BATCH_DOIS]], _QUERY_BYTES)
        yield "".join(terms).removesuffix(",")
        waiting = waiting[max(len(terms), 1) :]


def _list_request(params: dict[str, str], cost: float = 1) -> Request:
    return Request("/works", {**params, "select": ",".join(FIELDS)}, LIST, cost)


def _batch_request(doi_filter: str) -> Request:
    return _list_request({"filter": doi_filter, "rows": str(_BATCH_DOIS)})


# What comes back. These functions raise for a reply of another shape, which the client then asks for again.


def _read_limits(headers: Mapping[str, str], kind: str) -> Limits:
    """Returns the rate for this kind of request and the number of slots, as far as the headers announce them."""
    limits: Limits = {}
    with suppress(KeyError, ValueError, ZeroDivisionError):
        seconds = int(headers.get("x-rate-limit-interval", "1").rstrip("s"))
        limits[kind] = int(headers["x-rate-limit-limit"]) / seconds
    with suppress(KeyError, ValueError):
        limits[SLOTS] = int(headers["x-concurrency-limit"])
    return {name: value for name, value in limits.items() if value > 0}


def _message(reply: Reply) -> Any:
    return orjson.loads(reply.content)["message"]


def _items(message: Any) -> list[dict[str, Any]]:
    items = message["items"]
    if not isinstance(items, list):
        raise TypeError("no list of records")
    return items


def _items_with_dois(message: Any) -> list[dict[str, Any]]:
    items = _items(message)
    if not all(isinstance(item["DOI"], str) for item in items):
        raise TypeError("a record without a DOI")
    return items


def _read_records(reply: Reply) -> list[dict[str, Any]]:
    return _items_with_dois(_message(reply))


def _read_works(reply: Reply) -> list[Work]:
    return [parse_work(record) for record in _items(_message(reply))]


def _read_ranked_works(reply: Reply) -> list[Work]:
    return [parse_work(record, rank) for rank, record in enumerate(_items(_message(reply)), 1)]


def _read_total(reply: Reply) -> int:
    return int(_message(reply)["total-results"])


def _read_page(reply: Reply) -> Page:
    if reply.status_code in _BAD_CURSOR_STATUSES:
        raise BadCursor
    message = _message(reply)
    return Page(_items_with_dois(message), int(message["total-results"]), str(message.get("next-cursor") or ""))


def _read_single_work(reply: Reply) -> Work | _Alias | None:
    if reply.status_code == 404:
        return None
    if reply.status_code in _REDIRECTS:
        path = urlsplit(reply.headers["Location"]).path
        quoted_doi = re.sub(r"^.*?/works/", "", path)
        return _Alias(unquote(quoted_doi).lower())
    return parse_work(_message(reply))


def _open_client(settings: Settings, background: bool) -> Client:
    url = settings.crossref_url.rstrip("/")
    headers = user_agent(settings.mailto)
    if settings.crossref_token:
        headers["Crossref-Plus-API-Token"] = f"Bearer {settings.crossref_token}"
    service = Service(
        label="Crossref",
        url=url,
        headers=headers,
        read_limits=_read_limits,
        time_out=TIME_OUT,
        patience=150,
        refusals={
            401: "Crossref refused the Plus key (HTTP 401). Correct or unset ELSEWHERE_CROSSREF_TOKEN.",
            403: f"Crossref has blocked this address (HTTP 403). Ask its support to lift the block. {_RESUME}",
        },
        failure_limit=FailureLimit(
            failures=10,
            among=100,
            message="A tenth of the requests to Crossref fail even when retried ({cause}). " + _RESUME,
        ),
        outage_remedy=_RESUME,
    )
    # Crossref counts requests for each key or e-mail address, so each has a budget of its own.
    account = settings.crossref_token or settings.mailto.lower()
    shared = open_state(digest(url, account), settings.redis_url)
    limits = _PLUS_LIMITS if settings.crossref_token else _POLITE_LIMITS
    return Client(service, Budget(shared, limits, lease=sum(TIME_OUT), background=background))


class Crossref:
    """Offers the API as a `Source`. A `background` one waits while any other wants the request budget."""

    version = "api"

    def __init__(self, settings: Settings, background: bool = False) -> None:
        if not (settings.mailto or settings.crossref_token):
            raise InputError(
                "Crossref asks for your e-mail address. Set ELSEWHERE_MAILTO=you@your-domain, or pass --mailto. "
                "Use a real one: Crossref may block one that is made up."
            )
        self._client = _open_client(settings, background)
        self.threads = 64 if settings.crossref_token else 12  # more than may fly, so a back-off idles no slot

    @property
    def announced(self) -> Limits:
        """Returns the limits that the last reply announced."""
        return self._client.announced

    def complete_until(self, today: date) -> date:
        return today

    def gaps(self, today: date) -> list[Span]:
        return []

    def search(self, manuscript: Manuscript, types: Sequence[str] = PAPER_TYPES) -> list[Work]:
        type_filter = ",".join(f"type:{name}" for name in types)
        params = {"query.bibliographic": query_text(manuscript), "filter": type_filter, "rows": str(ROWS)}
        return self._client.get(_list_request(params), _read_ranked_works)

    def fetch(self, dois: Sequence[str]) -> dict[str, Work]:
        found: dict[str, Work] = {}
        if len(dois) >= _FEWEST_BATCH_DOIS:
            for doi_filter in _doi_filters(dois):
                for work in self._client.get(_batch_request(doi_filter), _read_works):
                    found[work.doi] = work
        for doi in dois:  # a batch misses aliases, and the DOIs that its filter cannot hold
            if doi not in found and (single := self._fetch_one(doi)):
                found[doi] = single
        return found

    def records(self, dois: Sequence[str]) -> Iterator[list[dict[str, Any]]]:
        """Yields the unparsed records of these DOIs, a batch at a time. A DOI with a comma is not asked for."""
        for doi_filter in _doi_filters(dois):
            yield self._client.get(_batch_request(doi_filter), _read_records)

    def count(self, filter: str) -> int:
        """Returns how many records match a filter."""
        return self._client.get(_list_request({"filter": filter, "rows": "0"}, _SYNC_COST), _read_total)

    def page(self, filter: str, cursor: str) -> Page:
        """Returns one page of the records that match a filter. Raises BadCursor if Crossref refuses the cursor."""
        request = _list_request({"filter": filter, "rows": str(PAGE_ROWS), "cursor": cursor}, _SYNC_COST)
        if cursor != FIRST_PAGE:
            request = request._replace(meaningful_statuses=_BAD_CURSOR_STATUSES)
        return self._client.get(request, _read_page)

    def hang_up(self) -> None:
        """Makes every thread's next request raise SourceDown."""
        self._client.stop(f"Stopped. {_RESUME}")

    def _fetch_one(self, doi: str) -> Work | None:
        """Returns the work that a DOI or its alias names, or None if Crossref has none.

        Only the DOI is taken from a redirect, so the Plus key never travels to another host.
        """
        for _ in range(_MOST_ALIAS_STEPS):
            request = Request(f"/works/{quote(doi, safe='')}", {}, _SINGLE, meaningful_statuses=(404, *_REDIRECTS))
            answer = self._client.get(request, _read_single_work)
            if not isinstance(answer, _Alias):
                return answer
            doi = answer.doi
        raise RequestFailed("Crossref redirects a DOI in a circle")
