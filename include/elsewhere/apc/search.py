"""Finds records by their words."""

from functools import lru_cache

import pyarrow.compute as pc

from elsewhere.apc.records import Record
from elsewhere.apc.sheets.read_back import stored_fields
from elsewhere.settings import Settings
from elsewhere.store import facts
from elsewhere.store.areas import LEDGER
from elsewhere.store.home import Home
from elsewhere.store.schemas.apc import RECORDS
from elsewhere.text.dois import clean_doi

_TEXTS = ("doi", "pmid", "pmcid", "title", "journal", "publisher")
_LISTS = ("issns", "authors", "orcids", "funders", "grants")


@lru_cache(maxsize=100_000)
def _searchable(document: str) -> str:
    fields = stored_fields(document)
    texts = [fields[name] for name in _TEXTS] + [text for name in _LISTS for text in fields[name]]
    texts += [text for payment in fields["payments"] for text in (payment["institution"], *payment["funds"])]
    return " ".join(texts).casefold()


def search(settings: Settings, query: str, start: int, size: int) -> tuple[int, list[Record]]:
    """Returns how many records hold every word, and a page of them, oldest first."""
    words = [clean_doi(word) or word.casefold() for word in query.split()[:20]]
    living = facts.read(Home.of(settings, LEDGER), RECORDS).filter(pc.field("document").is_valid())
    living = living.sort_by([(name, "ascending") for name in ("created", "sheet", "row")])
    texts = map(_searchable, living["document"].to_pylist())
    found = [at for at, text in enumerate(texts) if all(word in text for word in words)]
    return len(found), [living[at : at + 1].to_pylist()[0] for at in found[start : start + size]]
