"""Asks the services of `ELSEWHERE_ENRICH`, in turn, for the abstracts that Crossref lacks. Only DOIs are sent."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple, Protocol

from elsewhere.errors import RequestFailed, SourceDown
from elsewhere.services.batches import UNANSWERED, BatchTooLarge, ask_in_halves, batches
from elsewhere.services.europepmc import EuropePmc
from elsewhere.services.openalex import OpenAlex
from elsewhere.settings import Settings
from elsewhere.text.abstracts import clean_abstract

# A service that refuses this many DOIs in a row, each asked alone, refuses the query itself. Halving every batch
# down to single DOIs would then only spend its allowance.
_MOST_REFUSED_DOIS = 3


class AbstractService(Protocol):
    name: str  # as in the setting
    label: str  # as in a message

    def takes(self, dois: list[str]) -> bool:
        """Tells whether one request can hold these DOIs."""

    def abstracts(self, dois: list[str]) -> list[tuple[str, str]]:
        """Returns the DOI and the abstract, perhaps empty, of each record. Raises RequestFailed or SourceDown."""


class Answers(NamedTuple):
    service: str
    abstracts: dict[str, str]  # by DOI; empty where the service has none


def _open_service(name: str, settings: Settings) -> AbstractService:
    return OpenAlex(settings) if name == OpenAlex.name else EuropePmc(settings)


def _longest_abstracts(dois: list[str], records: list[tuple[str, str]]) -> dict[str, str]:
    """Returns for each DOI the longest usable abstract among its records, or an empty text."""
    abstracts = dict.fromkeys(dois, "")
    for doi, text in records:
        if doi in abstracts:
            abstracts[doi] = max(abstracts[doi], clean_abstract(text), key=len)
    return abstracts


class AbstractServices:
    """Fetches abstracts for one run. No service is asked for a DOI twice, and one that is down is left alone."""

    def __init__(self, settings: Settings) -> None:
        self._services = [_open_service(name, settings) for name in settings.enrich]
        # These three go by a service's name.
        self._asked_dois: dict[str, set[str]] = defaultdict(set)
        self._troubles: dict[str, str] = {}
        self._down: set[str] = set()

    @property
    def troubles(self) -> list[str]:
        """Returns a message for each service that left something unanswered."""
        return list(self._troubles.values())

    def skip(self, service: str, dois: Iterable[str]) -> None:
        """Keeps these DOIs from being sent to a service, because it answered for them in an earlier run."""
        self._asked_dois[service].update(dois)

    def ask(self, dois: Collection[str]) -> Iterator[Answers]:
        """Yields answers as they come, for the caller to store. A service gets only what no earlier one supplied."""
        lacking = set(dois)
        for service in self._services:
            if service.name in self._down:
                continue
            due = sorted(lacking - self._asked_dois[service.name])
            self._asked_dois[service.name].update(due)
            try:
                for abstracts in self._ask_one(service, due):
                    lacking -= {doi for doi, text in abstracts.items() if text}
                    yield Answers(service.name, abstracts)
            except SourceDown as error:
                self._down.add(service.name)
                self._troubles[service.name] = str(error)

    def _ask_one(self, service: AbstractService, dois: list[str]) -> Iterator[dict[str, str]]:
        """Yields the abstracts of each request that the service answers, and notes those that fail as a trouble."""
        # A DOI that a service's queries cannot spell is one for which it has nothing to give.
        unspellable = {doi: "" for doi in dois if not service.takes([doi])}
        if unspellable:
            yield unspellable

        spellable = [doi for doi in dois if doi not in unspellable]
        refused_in_a_row = 0
        for batch in batches(spellable, service.takes):
            for part, answer in ask_in_halves(service.abstracts, batch):
                if not isinstance(answer, RequestFailed):
                    refused_in_a_row = 0
                    yield _longest_abstracts(part, answer)
                    continue
                self._troubles[service.name] = UNANSWERED.format(label=service.label, cause=answer)
                if isinstance(answer, BatchTooLarge):
                    refused_in_a_row += 1
                if refused_in_a_row == _MOST_REFUSED_DOIS:
                    raise SourceDown(self._troubles[service.name])
