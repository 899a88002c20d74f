"""OpenAlex, asked for lists of records by their identifiers."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar
from urllib.parse import unquote

from elsewhere.settings import Settings
from elsewhere.sources.json_service import BatchTooLarge, JsonService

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


def text_of(index: Mapping[str, Sequence[int]] | None) -> str:
    """An inverted index maps each word to its positions."""
    placed = sorted((position, word) for word, positions in (index or {}).items() for position in positions)
    return " ".join(word for _, word in placed)


def _doi_and_abstract(record: Mapping[str, Any]) -> tuple[str, str]:
    doi = _RESOLVER.sub("", (record["doi"] or "").lower())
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
