"""The Crossref REST API, asked politely and never trusted to answer."""

import logging
import random
import re
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date
from typing import Any, NamedTuple
from urllib.parse import quote, quote_plus, unquote, urlsplit

import orjson
import requests
from anyascii import anyascii

from elsewhere.errors import InputError, RequestFailed, SourceDown
from elsewhere.records import Manuscript, Work, digest
from elsewhere.services.budget import Budget
from elsewhere.services.budget_state import open_state
from elsewhere.services.crossref_record import FIELDS, parse_work
from elsewhere.services.source import PAPER_TYPES, ROWS, query_names
from elsewhere.settings import Settings
from elsewhere.text.plain import plain
from elsewhere.text.spans import Span
from elsewhere.text.titles import without_tex

BACK_OFF = (0.25, 0.5, 1, 2, 4, 8)  # seconds before each retry
TIME_OUT = (10, 60)
PATIENCE = 150  # seconds after which one request is not tried again
OUTAGE = 15  # seconds in which many requests fail and none succeeds
PAGE_ROWS = 1000
# A sync indexes while it asks, so a request can leave well after its turn, and crowd the next. A page takes Crossref
# seconds, so the longer gap costs nothing.
_SYNC_COST = 1.5
_BATCH = 50
_ROOM = 3000  # bytes of the 4,096 in a request line that a query or a DOI filter may take
_RESUME = "What was finished is kept, and the next run takes up the rest."

# urllib3 logs whole URLs, and a search URL holds a confidential title.
for _logger in ("urllib3.connectionpool", "urllib3.connection"):
    logging.getLogger(_logger).addFilter(lambda record: "query.bibliographic" not in record.getMessage())


def _fitting(words: list[str], room: int) -> list[str]:
    kept = []
    for word in words:
        while len(quote_plus(word)) > room and not word.isascii():  # a title without spaces is one long word
            word = word[: len(word) * 3 // 4]
        room -= len(quote_plus(word)) + 1
        if room < 0:
            break
        kept.append(word)
    return kept


def _spellings(names: list[str]) -> list[str]:
    """Crossref folds no accents, and publishers deposit names with and without them."""
    return [
        spelling for name in names for spelling in dict.fromkeys([name, name if name.isascii() else anyascii(name)])
    ]


def query_text(manuscript: Manuscript) -> str:
    title = _fitting(without_tex(plain(manuscript.title)).split(), _ROOM * 2 // 3)
    return " ".join(title + _fitting(_spellings(query_names(manuscript)), _ROOM // 3))


def _announced(headers: Mapping[str, str], kind: str) -> dict[str, float]:
    limits: dict[str, float] = {}
    with suppress(KeyError, ValueError, ZeroDivisionError):
        limits[kind] = int(headers["x-rate-limit-limit"]) / int(headers.get("x-rate-limit-interval", "1").rstrip("s"))
    with suppress(KeyError, ValueError):
        limits["slots"] = int(headers["x-concurrency-limit"])
    return {name: value for name, value in limits.items() if value > 0}


def _doi_filters(dois: Sequence[str]) -> Iterator[str]:
    """A comma breaks the filter, so such a DOI is left out."""
    waiting = [doi for doi in dois if "," not in doi and len(doi) < 200]
    while waiting:
        batch = _fitting([f"doi:{doi}," for doi in waiting[:_BATCH]], _ROOM)
        yield "".join(batch)[:-1]
        waiting = waiting[max(len(batch), 1) :]


class Page(NamedTuple):
    records: list[dict[str, Any]]
    total: int  # of the whole list
    cursor: str  # of the next page; empty after the last


class BadCursor(Exception):
    """Crossref does not know this token, so the walk must start again."""


def _items(message: Any) -> list[dict[str, Any]]:
    items = message["items"]
    if not isinstance(items, list) or not all(isinstance(item["DOI"], str) for item in items):
        raise TypeError
    return items


def _page(message: Any) -> Page:
    return Page(_items(message), int(message["total-results"]), str(message.get("next-cursor") or ""))


def _works(message: Any, is_ranked: bool) -> list[Work]:
    if not isinstance(message["items"], list):
        raise TypeError
    return [parse_work(record, rank if is_ranked else None) for rank, record in enumerate(message["items"], 1)]


class Crossref:
    version = "api"

    def __init__(self, settings: Settings, background: bool = False) -> None:
        if not (settings.mailto or settings.crossref_token):
            raise InputError(
                "Crossref asks for your e-mail address. Set ELSEWHERE_MAILTO=you@your-domain, or pass --mailto. "
                "Use a real one: Crossref may block one that is made up."
            )
        self._url = settings.crossref_url.rstrip("/")
        contact = f" (mailto:{settings.mailto})" if settings.mailto else ""
        self._headers = {"User-Agent": f"Elsewhere/1{contact}"}
        if settings.crossref_token:
            self._headers["Crossref-Plus-API-Token"] = f"Bearer {settings.crossref_token}"
        list_rate, single_rate, slots = (150, 150, 20) if settings.crossref_token else (3, 10, 3)
        shared = open_state(digest(self._url, settings.crossref_token or settings.mailto.lower()), settings.redis_url)
        self._budget = Budget(shared, {"list": list_rate, "single": single_rate}, slots, sum(TIME_OUT), background)
        self.threads = 64 if settings.crossref_token else 12  # more than may fly, so a back-off idles no slot
        self._local, self._lock = threading.local(), threading.Lock()
        self._stopped, self._why_stopped = threading.Event(), ""
        self._failing: list[tuple[float, int]] = []  # when and which request, since the last success
        self._gave_up: deque[bool] = deque(maxlen=100)
        self.announced: dict[str, float] = {}  # the limits in the last reply

    def complete_until(self, today: date) -> date:
        return today

    def gaps(self, today: date) -> list[Span]:
        return []

    def search(self, manuscript: Manuscript, types: Sequence[str] = PAPER_TYPES) -> list[Work]:
        kinds = ",".join(f"type:{name}" for name in types)
        return self._list({"query.bibliographic": query_text(manuscript), "filter": kinds, "rows": str(ROWS)})

    def fetch(self, dois: Sequence[str]) -> dict[str, Work]:
        found: dict[str, Work] = {}
        # A few DOIs are cheaper alone: single records have a budget of their own.
        for batch in _doi_filters(dois if len(dois) > 3 else []):
            found |= {work.doi: work for work in self._list({"filter": batch, "rows": str(_BATCH)})}
        for doi in dois:
            if doi not in found and (work := self._single(doi)):  # a batch also misses aliased DOIs
                found[doi] = work
        return found

    def records(self, dois: Sequence[str]) -> Iterator[list[dict[str, Any]]]:
        """As Crossref sends them, a batch at a time."""
        for batch in _doi_filters(dois):
            yield self._get_list({"filter": batch, "rows": str(_BATCH)}, _items)

    def count(self, filter: str) -> int:
        return int(self._get_list({"filter": filter, "rows": "0"}, lambda message: int(message["total-results"])))

    def page(self, filter: str, cursor: str) -> Page:
        page: Page = self._get_list({"filter": filter, "rows": str(PAGE_ROWS), "cursor": cursor}, _page)
        return page

    def hang_up(self) -> None:
        """Every thread's next request raises SourceDown."""
        with suppress(SourceDown):
            self._stop(f"Stopped. {_RESUME}")

    def _list(self, params: dict[str, str]) -> list[Work]:
        works: list[Work] = self._get_list(params, lambda message: _works(message, "query.bibliographic" in params))
        return works

    def _get_list(self, params: dict[str, str], read: Callable[[Any], object]) -> Any:
        return self._get("list", "/works", {**params, "select": ",".join(FIELDS)}, read)

    def _single(self, doi: str) -> Work | None:
        for _ in range(4):
            answer = self._get("single", f"/works/{quote(doi, safe='')}", {}, lambda message: [parse_work(message)])
            if not isinstance(answer, str):
                return answer[0] if answer else None
            doi = answer
        raise RequestFailed("Crossref redirects a DOI in a circle")

    def _get(self, kind: str, path: str, params: dict[str, str], read: Callable[[Any], object]) -> Any:
        deadline = 0.0
        for pause in (*BACK_OFF, None):
            try:
                answer = self._attempt(kind, path, params, read)
            except _Retry as failure:
                cause, deadline = str(failure), deadline or time.monotonic() + PATIENCE
                self._note_failure(hash((path, *params.values())), cause)
                if pause is None or time.monotonic() > deadline:
                    break
                self._stopped.wait(pause * random.uniform(0.75, 1.25))
            else:
                with self._lock:
                    self._failing.clear()
                    self._gave_up.append(False)
                return answer
        with self._lock:
            self._gave_up.append(True)
            if sum(self._gave_up) >= 10:
                self._stop(f"A tenth of the requests to Crossref fail even when retried ({cause}). {_RESUME}")
        raise RequestFailed(cause)

    def _attempt(self, kind: str, path: str, params: dict[str, str], read: Callable[[Any], object]) -> Any:
        """What `read` makes of the reply's message, or the DOI that an alias leads to."""
        if not hasattr(self._local, "session"):
            self._local.session = requests.Session()
        cost = _SYNC_COST if "cursor" in params or params.get("rows") == "0" else 1
        with self._budget.request(kind, self._stopped, cost) as limits:
            if self._stopped.is_set():
                raise SourceDown(self._why_stopped)
            try:
                # Redirects are not followed blindly: the Plus key must not travel to another host.
                reply = self._local.session.get(
                    self._url + path, params=params, headers=self._headers, timeout=TIME_OUT, allow_redirects=False
                )
            except requests.RequestException as error:
                raise _Retry("time-out" if isinstance(error, requests.Timeout) else "connection failed") from None
            self.announced = announced = _announced(reply.headers, kind)
            limits |= {"pause": 1.0} if reply.status_code == 429 else announced
        status = reply.status_code
        if status == 401:
            self._stop("Crossref refused the Plus key (HTTP 401). Correct or unset ELSEWHERE_CROSSREF_TOKEN.")
        if status == 403:
            self._stop(f"Crossref has blocked this address (HTTP 403). Ask its support to lift the block. {_RESUME}")
        if kind == "single" and status == 404:
            return []
        if kind == "single" and reply.is_redirect:
            return unquote(re.sub(r"^.*?/works/", "", urlsplit(reply.headers["Location"]).path)).lower()
        if status in (400, 404) and params.get("cursor", "*") != "*":
            raise BadCursor
        if status in (400, 414):
            raise RequestFailed(f"HTTP {status}")
        if status != 200:
            raise _Retry(f"HTTP {status}")
        try:
            return read(orjson.loads(reply.content)["message"])
        except (ValueError, KeyError, TypeError):
            raise _Retry("unreadable reply") from None

    def _note_failure(self, request: int, cause: str) -> None:
        with self._lock:
            self._failing.append((time.monotonic(), request))
            lasting = self._failing[-1][0] - self._failing[0][0] > OUTAGE
            if lasting and len({which for _, which in self._failing}) >= 5:
                host = urlsplit(self._url).hostname
                self._stop(f"Crossref at {host} has not answered for a while ({cause}). {_RESUME}")

    def _stop(self, why: str) -> None:
        self._why_stopped = self._why_stopped or why
        self._stopped.set()
        raise SourceDown(self._why_stopped) from None


class _Retry(Exception):
    """A failure that may pass."""
