"""Lets a person choose the kind of metric by which the home compares journals."""

from elsewhere.errors import InputError
from elsewhere.journal_metrics.catalogue import CHOSEN_KIND, Catalogue
from elsewhere.store.home import Home
from elsewhere.store.home_settings import store_settings
from elsewhere.text.headings import squeezed

AUTOMATIC = "auto"


def kinds_held(home: Home) -> list[str]:
    return sorted(Catalogue(home, ()).kinds.values())


def choose_kind(home: Home, kind: str) -> None:
    """Stores the kind to compare by. AUTOMATIC takes the choice back, and leaves it to `Catalogue.kind_in_use`."""
    held = {squeezed(name): name for name in kinds_held(home)}
    if kind != AUTOMATIC and squeezed(kind) not in held:
        raise InputError(f"The home has no such figure. Choose from: {'; '.join([AUTOMATIC, *held.values()])}.")
    store_settings(home, {CHOSEN_KIND: held.get(squeezed(kind))})
