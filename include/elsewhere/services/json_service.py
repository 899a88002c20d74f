"""A service that adds to what Crossref says. A run can do without it, so it is soon given up."""

import random
import threading
import time
from collections.abc import Callable, Mapping
from typing import Any, TypeVar
from urllib.parse import urlencode

import orjson
import requests

from elsewhere.errors import RequestFailed, SourceDown
from elsewhere.records import digest
from elsewhere.services.budget import Budget
from elsewhere.services.budget_state import open_state

BACK_OFF = (0.25, 0.5, 1, 2, 4)  # seconds before each retry
TIME_OUT = (10, 30)
PATIENCE = 60  # seconds after which one request is not tried again
_LONGEST_URL = 4000  # bytes; OpenAlex takes 4,094 in a request line
_MOST_REFUSALS = 3  # with HTTP 429, after which it is no passing burst

Answer = TypeVar("Answer")


class BatchTooLarge(RequestFailed):
    """The service refused the request, or cut its answer short. Fewer values at a time may succeed."""


class _Retry(Exception):
    """A failure that may pass."""


class _Throttled(_Retry):
    """HTTP 429."""


class JsonService:
    """`advice` says, by HTTP status, what to do when the service turns us away with 401, 403 or 429."""

    def __init__(
        self, label: str, url: str, rate: float, redis_url: str, key: str = "", advice: Mapping[int, str] | None = None
    ) -> None:
        self._label, self._url, self._advice = label, url.rstrip("/"), advice or {}
        self._headers = {"User-Agent": "Elsewhere/1"} | ({"Authorization": f"Bearer {key}"} if key else {})
        self._budget = Budget(open_state(digest(self._url), redis_url), {"list": rate}, 3, sum(TIME_OUT), False)
        self._session = requests.Session()

    def fits(self, path: str, params: Mapping[str, str]) -> bool:
        return len(f"{self._url}{path}?{urlencode(params, errors='replace')}") <= _LONGEST_URL

    def get(self, path: str, params: Mapping[str, str], read: Callable[[Any], Answer]) -> Answer:
        """`read` is given the JSON. A reply of a shape that it does not expect is a failure, and never an answer."""
        deadline, refusals = time.monotonic() + PATIENCE, 0
        for pause in (*BACK_OFF, None):
            try:
                return self._attempt(path, params, read)
            except _Retry as failure:
                cause = str(failure)
                refusals += isinstance(failure, _Throttled)
            if refusals == _MOST_REFUSALS:
                raise self._turned_away(429, "says that its allowance is spent")
            if pause is None or time.monotonic() > deadline:
                break
            time.sleep(pause * random.uniform(0.75, 1.25))
        raise RequestFailed(cause)

    def _attempt(self, path: str, params: Mapping[str, str], read: Callable[[Any], Answer]) -> Answer:
        with self._budget.request("list", threading.Event()) as limits:
            try:
                # No redirect is followed: the key must not travel to another host.
                reply = self._session.get(
                    self._url + path, params=params, headers=self._headers, timeout=TIME_OUT, allow_redirects=False
                )
            except requests.RequestException as error:
                raise _Retry("time-out" if isinstance(error, requests.Timeout) else "connection failed") from None
            if reply.status_code == 429:
                limits["pause"] = BACK_OFF[2]
                raise _Throttled("HTTP 429")
        status = reply.status_code
        if status in (401, 403):
            raise self._turned_away(status, "refused the request")
        if status in (400, 414):
            raise BatchTooLarge(f"HTTP {status}")
        if status != 200:
            raise _Retry(f"HTTP {status}")
        try:
            return read(orjson.loads(reply.content))
        except (ValueError, LookupError, TypeError, AttributeError):
            # Its words are not repeated, since they may quote the request.
            raise _Retry("an error in place of an answer") from None

    def _turned_away(self, status: int, how: str) -> SourceDown:
        return SourceDown(f"{self._label} {how} (HTTP {status}). {self._advice.get(status, '')}".rstrip())
