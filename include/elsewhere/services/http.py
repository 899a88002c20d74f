"""Sends every request to every service, under one policy for retries.

A request waits for its turn in the service's budget, is sent, and ends in one of three ways:

- It is answered, and the caller gets what its `read` function makes of the reply.
- It fails (`RequestFailed`), and other requests may still succeed. HTTP 400 and 414 fail at once. Any other status,
  a time-out, a lost connection and an unreadable reply are first retried, after pauses that double.
- The service counts as down (`SourceDown`), and this client asks it nothing more. That follows a refusal such as
  HTTP 403, a spent allowance, an outage, or too many failed requests.

A failure is always raised, so it cannot pass for an empty answer. Its message gives only a status or a kind of fault,
because an address can hold a title, a header a key, and a reply can quote either.

What differs between services is declared in a `Service`.
"""

import random
import threading
import time
from collections import deque
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, NoReturn, TypeVar
from urllib.parse import urlsplit

import requests

from elsewhere.errors import RequestFailed, SourceDown
from elsewhere.services.budget import Budget, Limits

BACK_OFF = (0.25, 0.5, 1, 2, 4, 8)  # seconds before each retry
THROTTLE_PAUSE = 1.0  # seconds for which everyone who shares the budget waits after HTTP 429
OUTAGE = 15  # seconds in which several requests fail and none succeeds
_OUTAGE_REQUESTS = 5  # fewer could each be at fault themselves
_LONGEST_RETRY_AFTER = 600  # seconds
_MOST_THROTTLES = 3  # of one request, after which HTTP 429 is no passing burst
BAD_REQUEST_STATUSES = (400, 414)  # the same request would get them again

Answer = TypeVar("Answer")
Reply = requests.Response


class PassingFault(RequestFailed):
    """An attempt failed in a way that may pass. The last one is raised when the retries have run out."""

    def __init__(self, cause: str, retry_after: float = 0) -> None:
        super().__init__(cause)
        self.retry_after = retry_after  # seconds that the service asked us to wait


class _Throttled(PassingFault):
    """The service answered with HTTP 429."""


class FailureLimit(NamedTuple):
    """A service is down once `failures` of the last `among` requests have failed in spite of their retries."""

    failures: int
    among: int
    message: str  # `{cause}` stands for the last fault


def _announces_no_limits(headers: Mapping[str, str], kind: str) -> Limits:
    return {}


@dataclass(frozen=True, kw_only=True)
class Service:
    """Declares all that sets one service apart from the others."""

    label: str
    url: str
    headers: Mapping[str, str] = field(repr=False)  # they can hold a key
    # A key must not travel to another host, so only a service that is sent none may follow redirects.
    follows_redirects: bool = False
    # Reads the limits that a reply's headers announce for a kind of request.
    read_limits: Callable[[Mapping[str, str], str], Limits] = _announces_no_limits

    # How long one request is tried.
    time_out: tuple[float, float]  # seconds to connect, and to wait for data
    patience: float  # seconds after a request's first failure, beyond which no retry is planned
    retries: int | None = None  # None allows one for each pause of BACK_OFF
    back_off_factor: float = 1

    # When the service counts as down, and what the user is told.
    refusals: Mapping[int, str]  # the message for each status by which it turns us away
    failure_limit: FailureLimit | None = None  # None if the caller stops at the first failure
    allowance_spent: str = ""  # the message for a lasting HTTP 429; empty if that only means "slow down"
    outage_remedy: str = ""


class Request(NamedTuple):
    path: str  # follows the service's URL
    params: Mapping[str, str]
    kind: str  # names the rate in the budget that it counts against
    cost: float = 1  # in turns of the budget
    meaningful_statuses: Collection[int] = ()  # those besides 200 that `read` knows how to take


def user_agent(mailto: str = "") -> dict[str, str]:
    """Returns the header that names this program, and its user if an e-mail address is given."""
    contact = f" (mailto:{mailto})" if mailto else ""
    return {"User-Agent": f"Elsewhere/1{contact}"}


def _retry_after(reply: Reply) -> float:
    """Returns the seconds that a reply asks us to wait, or 0 if it gives no number."""
    seconds = reply.headers.get("Retry-After", "")
    return min(float(seconds), _LONGEST_RETRY_AFTER) if seconds.isdecimal() else 0


class _Health:
    """Keeps count of a service's failures over all threads, and decides when it is down."""

    def __init__(self, service: Service) -> None:
        self.is_down = threading.Event()
        self._service = service
        self._why_down = ""
        self._lock = threading.Lock()
        # The requests that have had a fault since the last answer, and when the first of them had it.
        self._faulty_requests: set[int] = set()
        self._faulty_since = 0.0
        # For each of the latest requests, whether it was given up.
        self._given_up: deque[bool] = deque(maxlen=service.failure_limit.among if service.failure_limit else 0)

    def set_down(self, why: str) -> None:
        """Records that the service is down. The first reason stays, so that all threads give the same one."""
        self._why_down = self._why_down or why
        self.is_down.set()

    def raise_down(self, why: str) -> NoReturn:
        self.set_down(why)
        raise SourceDown(self._why_down) from None

    def raise_if_down(self) -> None:
        if self.is_down.is_set():
            raise SourceDown(self._why_down)

    def note_answer(self) -> None:
        with self._lock:
            self._faulty_requests.clear()
            self._given_up.append(False)

    def note_fault(self, request: Request, fault: PassingFault) -> None:
        """Counts a failed attempt, and raises SourceDown if it shows an outage."""
        with self._lock:
            now = time.monotonic()
            if not self._faulty_requests:
                self._faulty_since = now
            self._faulty_requests.add(hash((request.path, *request.params.values())))
            if now - self._faulty_since > OUTAGE and len(self._faulty_requests) >= _OUTAGE_REQUESTS:
                service = self._service
                host = urlsplit(service.url).hostname
                finding = f"{service.label} at {host} has not answered for a while ({fault})."
                self.raise_down(f"{finding} {service.outage_remedy}".rstrip())

    def note_given_up(self, fault: PassingFault) -> None:
        """Counts a request whose retries have run out, and raises SourceDown if that makes too many."""
        limit = self._service.failure_limit
        with self._lock:
            self._given_up.append(True)
            if limit and sum(self._given_up) >= limit.failures:
                self.raise_down(limit.message.format(cause=fault))


class Client:
    """Asks one service, from any number of threads."""

    def __init__(self, service: Service, budget: Budget) -> None:
        self.announced: Limits = {}  # the limits in the last reply
        self._service = service
        self._budget = budget
        self._health = _Health(service)
        self._of_thread = threading.local()

    def stop(self, why: str) -> None:
        """Makes every request that waits, and every later one, raise SourceDown with this message."""
        self._health.set_down(why)

    def get(self, request: Request, read: Callable[[Reply], Answer]) -> Answer:
        """Returns what `read` makes of the service's reply, or raises RequestFailed or SourceDown.

        `read` need not check the reply's shape. If it trips over a missing field or a wrong type, or raises a
        PassingFault, the request is retried. Its other errors go straight to the caller.
        """
        faults: list[PassingFault] = []
        deadline = 0.0
        while True:
            try:
                answer = self._attempt(request, read)
            except PassingFault as fault:
                faults.append(fault)
            else:
                self._health.note_answer()
                return answer

            last_fault = faults[-1]
            self._health.note_fault(request, last_fault)
            if self._is_allowance_spent(faults):
                self._health.raise_down(self._service.allowance_spent)
            if len(faults) == 1:  # counted from here, since a first attempt can wait long for its turn
                deadline = time.monotonic() + self._service.patience
            pause = self._pause_after(faults)
            if pause is None or time.monotonic() + pause > deadline:
                self._health.note_given_up(last_fault)
                raise last_fault
            self._health.is_down.wait(pause)  # a sleep that ends early if the service goes down

    def _pause_after(self, faults: list[PassingFault]) -> float | None:
        """Returns the seconds to wait before a request that has had these faults is retried, or None if it is not."""
        service = self._service
        pauses = BACK_OFF[: service.retries]
        if len(faults) > len(pauses):
            return None
        jitter = random.uniform(0.75, 1.25)  # threads that failed together must not return together
        back_off = pauses[len(faults) - 1] * service.back_off_factor * jitter
        return max(back_off, faults[-1].retry_after)  # Retry-After can say 0

    def _is_allowance_spent(self, faults: list[PassingFault]) -> bool:
        """Tells whether a service that has an allowance keeps answering HTTP 429, or says that it will for long."""
        if not self._service.allowance_spent:
            return False
        throttles = [fault for fault in faults if isinstance(fault, _Throttled)]
        will_last = any(fault.retry_after > self._service.patience for fault in throttles)
        return len(throttles) >= _MOST_THROTTLES or will_last

    def _attempt(self, request: Request, read: Callable[[Reply], Answer]) -> Answer:
        with self._budget.request(request.kind, self._health.is_down, request.cost) as turn:
            self._health.raise_if_down()
            reply = self._send(request)
            self.announced = self._service.read_limits(reply.headers, request.kind)
            if reply.status_code == 429:
                turn.pause = THROTTLE_PAUSE
            else:
                turn.announced = self.announced
        self._check_status(reply, request)
        try:
            return read(reply)
        except (ValueError, LookupError, TypeError, AttributeError):
            pass  # the fault is raised below, so that it does not carry an error that may quote the reply
        raise PassingFault("unreadable reply")

    def _send(self, request: Request) -> Reply:
        if not hasattr(self._of_thread, "session"):  # a session is not safe to share among threads
            self._of_thread.session = requests.Session()
        session: requests.Session = self._of_thread.session
        service = self._service
        try:
            return session.get(
                service.url + request.path,
                params=request.params,
                headers=service.headers,
                timeout=service.time_out,
                allow_redirects=service.follows_redirects,
            )
        except requests.Timeout:
            cause = "time-out"
        except requests.RequestException:
            cause = "connection failed"
        # Raised out here, so that it does not carry the library's error, which quotes the whole address.
        raise PassingFault(cause)

    def _check_status(self, reply: Reply, request: Request) -> None:
        """Raises the failure that a reply's status stands for, unless the reply is one to read."""
        status = reply.status_code
        if status == 200 or status in request.meaningful_statuses:
            return
        if status in self._service.refusals:
            self._health.raise_down(self._service.refusals[status])
        if status in BAD_REQUEST_STATUSES:
            raise RequestFailed(f"HTTP {status}")
        if status == 429:
            raise _Throttled("HTTP 429", _retry_after(reply))
        raise PassingFault(f"HTTP {status}", _retry_after(reply))
