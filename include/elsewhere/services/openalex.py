"""OpenAlex, asked for lists of records by their identifiers."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar
from urllib.parse import unquote

from elsewhere.services.json_service import BatchTooLarge, JsonService
from elsewhere.settings import Settings
from elsewhere.text.issns import issns_in
from elsewhere.text.plain import plain

_PAGE = 100  # also the most values in a filter
_RATE = 20  # of the 100 a second that it allows
_RESOLVER = re.compile(r"^https?://(?:dx\.)?doi\.org/")
_REFUSED_KEY = "Check ELSEWHERE_OPENALEX_KEY."
_ADVICE = {
    401: _REFUSED_KEY,
    403: _REFUSED_KEY,
    429: "It is renewed at midnight UTC, and is ten times larger with a free key in ELSEWHERE_OPENALEX_KEY.",
}

Record = TypeVar("Record")


class _Listing(NamedTuple):
    path: str
    field: str  # to filter by
    select: str

    def params(self, values: Sequence[str]) -> dict[str, str]:
        return {"filter": f"{self.field}:{'|'.join(values)}", "per_page": str(_PAGE), "select": self.select}


_ABSTRACTS = _Listing("/works", "doi", "doi,abstract_inverted_index")
_IMPACTS = _Listing("/works", "doi", "doi,fwci")
_JOURNALS = _Listing("/sources", "issn", "display_name,issn,summary_stats,apc_usd")


def text_of(index: Mapping[str, Sequence[int]] | None) -> str:
    """An inverted index maps each word to its positions."""
    placed = sorted((position, word) for word, positions in (index or {}).items() for position in positions)
    return " ".join(word for _, word in placed)


def _doi(record: Mapping[str, Any]) -> str:
    return _RESOLVER.sub("", (record["doi"] or "").lower())


def _number(value: object) -> float | None:
    return float(value) if isinstance(value, int | float) and value >= 0 else None


def _journal(record: Mapping[str, Any]) -> dict[str, Any]:
    return {
        "name": plain(record.get("display_name") or ""),
        "issns": issns_in(" ".join(record["issn"] or ())),
        "citedness": _number((record.get("summary_stats") or {}).get("2yr_mean_citedness")),
        "list_price": _number(record.get("apc_usd")),
    }


def _doi_and_abstract(record: Mapping[str, Any]) -> tuple[str, str]:
    doi = _doi(record)
    try:
        return doi, text_of(record.get("abstract_inverted_index"))
    except (TypeError, AttributeError):  # one damaged index must not fail its batch for ever
        return doi, ""


class OpenAlex:
    name, label = "openalex", "OpenAlex"

    def __init__(self, settings: Settings) -> None:
        self._service = JsonService(
            self.label, settings.openalex_url, _RATE, settings.redis_url, settings.openalex_key, _ADVICE
        )

    def takes(self, dois: list[str]) -> bool:
        return self._fits(_ABSTRACTS, dois)

    def abstracts(self, dois: list[str]) -> list[tuple[str, str]]:
        found = self._list(_ABSTRACTS, dois, _doi_and_abstract)
        return [(doi if doi in dois else unquote(doi), text) for doi, text in found]

    def field_impacts(self, dois: list[str]) -> dict[str, float]:
        found = self._list(_IMPACTS, dois, lambda record: (_doi(record), _number(record.get("fwci"))))
        return {doi if doi in dois else unquote(doi): fwci for doi, fwci in found if fwci is not None}

    def takes_issns(self, issns: list[str]) -> bool:
        return self._fits(_JOURNALS, issns)

    def journals(self, issns: list[str]) -> dict[str, dict[str, Any]]:
        """By ISSN. Of two records with one, that with a figure counts."""
        found = sorted(self._list(_JOURNALS, issns, _journal), key=lambda journal: bool(journal["citedness"]))
        return {issn: journal for journal in found for issn in journal["issns"] if issn in issns}

    def _fits(self, listing: _Listing, values: Sequence[str]) -> bool:
        """A filter has no way to escape its own separators."""
        has_separator = any("," in value or "|" in value for value in values)
        return len(values) <= _PAGE and not has_separator and self._service.fits(listing.path, listing.params(values))

    def _list(self, listing: _Listing, values: Sequence[str], parse: Callable[[Any], Record]) -> list[Record]:
        def read(reply: Any) -> list[Record]:
            records = list(map(parse, reply["results"]))
            if reply.get("meta", {}).get("count", 0) > _PAGE and len(values) > 1:  # one DOI can have several records
                raise BatchTooLarge("an answer cut short")
            return records

        return self._service.get(listing.path, listing.params(values), read)
