"""Where the ledger lives: its facts, inbox and look-ups under `apc/`, and its tables beside the others."""

from dataclasses import replace

from elsewhere.lookup.areas import JOBS
from elsewhere.settings import Settings
from elsewhere.store.home import Home
from elsewhere.store.schemas.apc import RECORDS

AREA = "apc"


def ledger_home(settings: Settings) -> Home:
    return Home.of(replace(settings, area=AREA))


def lookup_area(settings: Settings) -> Settings:
    return replace(settings, area=JOBS["apc"])


def is_in_use(settings: Settings) -> bool:
    return bool(ledger_home(settings).sizes(f"facts/{RECORDS.name}"))
