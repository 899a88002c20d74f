"""Asking the services of `ELSEWHERE_ENRICH`, in turn, for the abstracts that Crossref lacks. Only DOIs are sent."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple, Protocol

from elsewhere.errors import RequestFailed, SourceDown
from elsewhere.services.batches import ask_in_halves, batches
from elsewhere.services.europepmc import EuropePmc
from elsewhere.services.openalex import OpenAlex
from elsewhere.settings import Settings
from elsewhere.text.abstracts import clean_abstract

_MOST_FAILURES = 3  # requests in a row, each after its retries


class AbstractService(Protocol):
    name: str
    label: str

    def takes(self, dois: list[str]) -> bool:
        """Whether one request can hold them."""

    def abstracts(self, dois: list[str]) -> list[tuple[str, str]]:
        """The DOI and the text, perhaps empty, of each record. Raises RequestFailed or SourceDown."""


class Answers(NamedTuple):
    service: str
    abstracts: dict[str, str]  # by DOI; empty where the service has none


def _open(name: str, settings: Settings) -> AbstractService:
    return OpenAlex(settings) if name == OpenAlex.name else EuropePmc(settings)


def _usable(dois: list[str], records: list[tuple[str, str]]) -> dict[str, str]:
    texts = dict.fromkeys(dois, "")
    for doi, text in records:
        if doi in texts:
            texts[doi] = max(texts[doi], clean_abstract(text), key=len)
    return texts


class AbstractServices:
    """For one run, in which no service is asked for a DOI twice, and one that is given up is asked nothing more."""

    def __init__(self, settings: Settings) -> None:
        self._services = [_open(name, settings) for name in settings.enrich]
        self._asked: dict[str, set[str]] = defaultdict(set)
        self._given_up: set[str] = set()
        self._troubles: dict[str, str] = {}

    @property
    def troubles(self) -> list[str]:
        """A message for each service that left something unanswered."""
        return list(self._troubles.values())

    def skip(self, service: str, dois: Iterable[str]) -> None:
        """For those that it answered in an earlier run."""
        self._asked[service].update(dois)

    def ask(self, dois: Collection[str]) -> Iterator[Answers]:
        """Answers as they come, for the caller to store. A later service gets only what no earlier one supplied."""
        lacking = set(dois)
        for service in self._services:
            due = sorted(lacking - self._asked[service.name]) if service.name not in self._given_up else []
            self._asked[service.name].update(due)
            try:
                for texts in self._ask_one(service, due):
                    lacking -= {doi for doi, text in texts.items() if text}
                    yield Answers(service.name, texts)
            except SourceDown as error:
                self._given_up.add(service.name)
                self._troubles[service.name] = str(error)

    def _ask_one(self, service: AbstractService, dois: list[str]) -> Iterator[dict[str, str]]:
        # A DOI that a service's queries cannot spell is one for which it has nothing to give.
        if unspellable := {doi: "" for doi in dois if not service.takes([doi])}:
            yield unspellable
        failures = 0
        for batch in batches((doi for doi in dois if doi not in unspellable), service.takes):
            for part, answer in ask_in_halves(service.abstracts, batch):
                if isinstance(answer, RequestFailed):
                    failures += 1
                    self._troubles[service.name] = f"{service.label} left requests unanswered ({answer})."
                    if failures == _MOST_FAILURES:
                        raise SourceDown(self._troubles[service.name])
                else:
                    failures = 0
                    yield _usable(part, answer)
