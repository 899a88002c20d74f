"""Asks OpenAlex or Europe PMC about many values, such as DOIs, in few requests.

Both only add to what Crossref says. A run can do without them, so they are given up sooner than Crossref is.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, TypeVar
from urllib.parse import urlencode

import orjson

from elsewhere.errors import RequestFailed
from elsewhere.records import digest
from elsewhere.services.budget import SLOTS, Budget
from elsewhere.services.budget_state import open_state
from elsewhere.services.http import BAD_REQUEST_STATUSES, Client, FailureLimit, Reply, Request, Service, user_agent

TIME_OUT = (10, 30)
UNANSWERED = "{label} left requests unanswered ({cause})."
_LONGEST_URL = 4000  # bytes; OpenAlex takes 4,094 in a request line
_LIST = "list"  # the only kind of request

Answer = TypeVar("Answer")


class BatchTooLarge(RequestFailed):
    """The service refused the request, or cut its answer short. Fewer values at a time may succeed."""


class BatchClient:
    """Asks an optional service that answers in JSON, at no more than `rate` requests a second.

    `key_advice` tells the user what to do if the service refuses us, and `allowance_advice` if its allowance is spent.
    """

    def __init__(
        self,
        label: str,
        url: str,
        rate: float,
        redis_url: str,
        key: str = "",
        key_advice: str = "",
        allowance_advice: str = "",
    ) -> None:
        self._url = url.rstrip("/")
        headers = user_agent()  # without the e-mail address, which would say whose manuscripts these are
        if key:
            headers["Authorization"] = f"Bearer {key}"
        service = Service(
            label=label,
            url=self._url,
            headers=headers,
            time_out=TIME_OUT,
            patience=30,
            retries=5,
            refusals={
                status: f"{label} refused the request (HTTP {status}). {key_advice}".rstrip() for status in (401, 403)
            },
            failure_limit=FailureLimit(failures=3, among=3, message=UNANSWERED.format(label=label, cause="{cause}")),
            allowance_spent=f"{label} says that its allowance is spent (HTTP 429). {allowance_advice}".rstrip(),
        )
        shared = open_state(digest(self._url), redis_url)
        self._client = Client(service, Budget(shared, {_LIST: rate, SLOTS: 3}, lease=sum(TIME_OUT)))

    def fits(self, path: str, params: Mapping[str, str]) -> bool:
        """Tells whether the address of this request is short enough to send."""
        query = urlencode(params, errors="replace")
        return len(f"{self._url}{path}?{query}") <= _LONGEST_URL

    def get(self, path: str, params: Mapping[str, str], read: Callable[[Any], Answer]) -> Answer:
        """Returns what `read` makes of the reply's JSON. Raises BatchTooLarge if the service rejects the request."""

        def read_reply(reply: Reply) -> Answer:
            if reply.status_code in BAD_REQUEST_STATUSES:
                raise BatchTooLarge(f"HTTP {reply.status_code}")
            return read(orjson.loads(reply.content))

        return self._client.get(Request(path, params, _LIST, meaningful_statuses=BAD_REQUEST_STATUSES), read_reply)


def batches(values: Iterable[str], fits: Callable[[list[str]], bool]) -> Iterator[list[str]]:
    """Yields the values in their order, in batches that are each as long as `fits` allows."""
    batch: list[str] = []
    for value in values:
        if batch and not fits([*batch, value]):
            yield batch
            batch = []
        batch.append(value)
    if batch:
        yield batch


def ask_in_halves(
    ask: Callable[[list[str]], Answer], batch: list[str]
) -> Iterator[tuple[list[str], Answer | RequestFailed]]:
    """Asks about a batch, halving it while it is too large, and yields each part with its answer or its failure.

    One value that the service cannot read must not cost the others their answers.
    """
    answer: Answer | RequestFailed
    try:
        answer = ask(batch)
    except RequestFailed as failure:
        answer = failure
    if isinstance(answer, BatchTooLarge) and len(batch) > 1:
        middle = len(batch) // 2
        yield from ask_in_halves(ask, batch[:middle])
        yield from ask_in_halves(ask, batch[middle:])
    else:
        yield batch, answer
