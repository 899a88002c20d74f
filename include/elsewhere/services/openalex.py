"""Asks OpenAlex for papers' abstracts and impact by DOI, and for journals' figures by ISSN."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar
from urllib.parse import unquote

from elsewhere.services.batches import BatchClient, BatchTooLarge
from elsewhere.settings import Settings
from elsewhere.text.issns import issns_in
from elsewhere.text.plain import plain

_PAGE_SIZE = 100  # records, and also the most values in a filter
_RATE = 20  # requests a second, of the 100 that it allows
_RESOLVER = re.compile(r"^https?://(?:dx\.)?doi\.org/")
_KEY_ADVICE = "Check ELSEWHERE_OPENALEX_KEY."
_ALLOWANCE_ADVICE = "It is renewed at midnight UTC, and is ten times larger with a free key in ELSEWHERE_OPENALEX_KEY."

Parsed = TypeVar("Parsed")


class _Listing(NamedTuple):
    """Describes one kind of list that is asked for."""

    path: str
    filter_by: str
    select: str

    def params(self, values: Sequence[str]) -> dict[str, str]:
        any_of = "|".join(values)
        return {"filter": f"{self.filter_by}:{any_of}", "per_page": str(_PAGE_SIZE), "select": self.select}


_ABSTRACTS = _Listing("/works", filter_by="doi", select="doi,abstract_inverted_index")
_IMPACTS = _Listing("/works", filter_by="doi", select="doi,fwci")
_JOURNALS = _Listing("/sources", filter_by="issn", select="display_name,issn,summary_stats,apc_usd")


def text_of(index: Mapping[str, Sequence[int]] | None) -> str:
    """Rebuilds a text from its inverted index, which maps each word to its positions."""
    if not index:
        return ""
    placed = sorted((position, word) for word, positions in index.items() for position in positions)
    return " ".join(word for _, word in placed)


def _doi_as_asked(record: Mapping[str, Any], asked: list[str]) -> str:
    """Returns a record's DOI as it was asked for. OpenAlex gives it as a URL, which may be percent-encoded."""
    url = record["doi"] or ""
    doi = _RESOLVER.sub("", url.lower())
    return doi if doi in asked else unquote(doi)


def _abstract(record: Mapping[str, Any]) -> str:
    try:
        return text_of(record.get("abstract_inverted_index"))
    except (TypeError, AttributeError):  # one damaged index must not fail its batch for ever
        return ""


def _number(value: object) -> float | None:
    return float(value) if isinstance(value, int | float) and value >= 0 else None


def _journal(record: Mapping[str, Any]) -> dict[str, Any]:
    statistics = record.get("summary_stats") or {}
    return {
        "name": plain(record.get("display_name") or ""),
        "issns": issns_in(" ".join(record["issn"] or ())),
        "citedness": _number(statistics.get("2yr_mean_citedness")),
        "list_price": _number(record.get("apc_usd")),
    }


class OpenAlex:
    name = "openalex"
    label = "OpenAlex"

    def __init__(self, settings: Settings) -> None:
        self._client = BatchClient(
            self.label,
            settings.openalex_url,
            _RATE,
            settings.redis_url,
            key=settings.openalex_key,
            key_advice=_KEY_ADVICE,
            allowance_advice=_ALLOWANCE_ADVICE,
        )

    def takes(self, dois: list[str]) -> bool:
        """Tells whether one request can hold these DOIs."""
        return self._fits(_ABSTRACTS, dois)

    def takes_issns(self, issns: list[str]) -> bool:
        """Tells whether one request can hold these ISSNs."""
        return self._fits(_JOURNALS, issns)

    def abstracts(self, dois: list[str]) -> list[tuple[str, str]]:
        """Returns the DOI and the abstract, perhaps empty, of each record that these DOIs have."""

        def parse(record: Mapping[str, Any]) -> tuple[str, str]:
            return _doi_as_asked(record, dois), _abstract(record)

        return self._list(_ABSTRACTS, dois, parse)

    def field_impacts(self, dois: list[str]) -> dict[str, float]:
        """Returns by DOI each paper's citations against the mean of its field, where OpenAlex knows that ratio."""

        def parse(record: Mapping[str, Any]) -> tuple[str, float | None]:
            return _doi_as_asked(record, dois), _number(record.get("fwci"))

        return {doi: impact for doi, impact in self._list(_IMPACTS, dois, parse) if impact is not None}

    def journals(self, issns: list[str]) -> dict[str, dict[str, Any]]:
        """Returns by ISSN each journal's name, ISSNs, mean citedness and list price.

        Where two records share an ISSN, one that has a citedness is preferred.
        """
        found = self._list(_JOURNALS, issns, _journal)
        preferred_last = sorted(found, key=lambda journal: bool(journal["citedness"]))
        return {issn: journal for journal in preferred_last for issn in journal["issns"] if issn in issns}

    def _fits(self, listing: _Listing, values: Sequence[str]) -> bool:
        has_separator = any("," in value or "|" in value for value in values)  # a filter cannot escape these
        if has_separator or len(values) > _PAGE_SIZE:
            return False
        return self._client.fits(listing.path, listing.params(values))

    def _list(self, listing: _Listing, values: Sequence[str], parse: Callable[[Any], Parsed]) -> list[Parsed]:
        """Returns the parsed records of these values, which must fit on one page."""

        def read(reply: Any) -> list[Parsed]:
            records = [parse(record) for record in reply["results"]]
            total = reply.get("meta", {}).get("count", 0)
            if total > _PAGE_SIZE and len(values) > 1:  # one DOI can have several records
                raise BatchTooLarge("an answer cut short")
            return records

        return self._client.get(listing.path, listing.params(values), read)
