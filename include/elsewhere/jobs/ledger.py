"""Gives the ledger's payments with every write so far, and looks up the DOIs that its records lack."""

from functools import lru_cache

from elsewhere.apc.documents import Fields
from elsewhere.apc.lookups import bare_titles
from elsewhere.apc.records import has_ledger
from elsewhere.jobs.refresh import refresh_tables
from elsewhere.jobs.track import Run, look_up
from elsewhere.settings import Settings
from elsewhere.store import derived
from elsewhere.store.areas import LEDGER_LOOKUP
from elsewhere.store.home import Home
from elsewhere.store.schemas.apc import PAYMENTS


@lru_cache(maxsize=1)
def _payments(url: str, edition: str) -> list[Fields]:
    return list(derived.read(Home(url), PAYMENTS).to_pylist())


def current_payments(settings: Settings) -> list[Fields]:
    """Returns the rows of `apc_payments`, brought up to date first. The list is shared, so do not change it."""
    if not has_ledger(settings):
        return []
    refresh_tables(settings, PAYMENTS)
    return _payments(settings.home, derived.edition_of(Home.of(settings), PAYMENTS))


def look_up_titles(settings: Settings, show_bar: bool = False, cores: int = 1) -> Run:
    references = bare_titles(settings)
    return look_up(settings, LEDGER_LOOKUP, references, show_bar=show_bar, cores=cores) if references else Run()
