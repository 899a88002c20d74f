"""Europe PMC, asked for abstracts by DOI."""

from typing import Any

from elsewhere.services.json_service import BatchTooLarge, JsonService
from elsewhere.settings import Settings

_BATCH, _PAGE = 25, 100  # one DOI can have several records
_RATE = 8  # of the 10 a second that it allows


def _params(dois: list[str]) -> dict[str, str]:
    query = " OR ".join(f'DOI:"{doi}"' for doi in dois)
    return {"query": query, "resultType": "core", "format": "json", "pageSize": str(_PAGE)}


class EuropePmc:
    name, label = "europepmc", "Europe PMC"

    def __init__(self, settings: Settings) -> None:
        self._service = JsonService(self.label, settings.europepmc_url, _RATE, settings.redis_url)

    def takes(self, dois: list[str]) -> bool:
        breaks_quotes = any('"' in doi or "\\" in doi for doi in dois)
        return len(dois) <= _BATCH and not breaks_quotes and self._service.fits("/search", _params(dois))

    def abstracts(self, dois: list[str]) -> list[tuple[str, str]]:
        def read(reply: Any) -> list[tuple[str, str]]:
            # An error comes with HTTP 200 too, as `errCode` or as a body with nothing but `version`.
            if "errCode" in reply:
                raise ValueError
            records = reply["resultList"]["result"]
            if reply.get("hitCount", 0) > _PAGE and len(dois) > 1:
                raise BatchTooLarge("an answer cut short")
            return [((one.get("doi") or "").lower(), (one.get("abstractText") or "").strip()) for one in records]

        return self._service.get("/search", _params(dois), read)
