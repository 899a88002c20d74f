"""Keeps a set of tables that belong together, for readers of several. `editions/current.json` names its folder."""

from collections.abc import Sequence

from elsewhere.store import derived
from elsewhere.store.home import Home, stamp
from elsewhere.store.table import Table

CURRENT_EDITION = "editions/current.json"


def keep_edition(home: Home, tables: Sequence[Table]) -> None:
    """Copies the tables into a new folder. The edition before stays too, for whoever is still reading it."""
    previous = home.note(CURRENT_EDITION).get("folder")
    folder = f"editions/{stamp()}"
    for table in tables:
        home.copy(derived.path_of(table), f"{folder}/{table.name}.parquet")
    home.write_note(CURRENT_EDITION, {"folder": folder, "tables": [table.name for table in tables]})
    folders = {path.rpartition("/")[0] for path in home.walk("editions") if path != CURRENT_EDITION}
    for old in folders - {"editions", previous, folder}:
        home.remove_folder(old)
