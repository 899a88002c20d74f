"""Asks Europe PMC for abstracts by DOI."""

from typing import Any

from elsewhere.services.batches import BatchClient, BatchTooLarge
from elsewhere.settings import Settings

_MOST_DOIS = 25  # in a request
_PAGE_SIZE = 100  # records, since one DOI can have several
_RATE = 8  # requests a second, of the 10 that it allows


def _search_params(dois: list[str]) -> dict[str, str]:
    query = " OR ".join(f'DOI:"{doi}"' for doi in dois)
    return {"query": query, "resultType": "core", "format": "json", "pageSize": str(_PAGE_SIZE)}


def _doi_and_abstract(record: dict[str, Any]) -> tuple[str, str]:
    doi = record.get("doi") or ""
    abstract = record.get("abstractText") or ""
    return doi.lower(), abstract.strip()


class EuropePmc:
    name = "europepmc"
    label = "Europe PMC"

    def __init__(self, settings: Settings) -> None:
        self._client = BatchClient(self.label, settings.europepmc_url, _RATE, settings.redis_url)

    def takes(self, dois: list[str]) -> bool:
        """Tells whether one request can hold these DOIs."""
        breaks_quotes = any('"' in doi or "\\" in doi for doi in dois)
        return len(dois) <= _MOST_DOIS and not breaks_quotes and self._client.fits("/search", _search_params(dois))

    def abstracts(self, dois: list[str]) -> list[tuple[str, str]]:
        """Returns the DOI and the abstract, perhaps empty, of each record that these DOIs have."""

        def read(reply: Any) -> list[tuple[str, str]]:
            # An error comes with HTTP 200 too, as `errCode` or as a body with nothing but `version`.
            if "errCode" in reply:
                raise ValueError("an error in place of an answer")
            records = reply["resultList"]["result"]
            if reply.get("hitCount", 0) > _PAGE_SIZE and len(dois) > 1:
                raise BatchTooLarge("an answer cut short")
            return [_doi_and_abstract(record) for record in records]

        return self._client.get("/search", _search_params(dois), read)
