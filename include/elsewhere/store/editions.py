"""For readers of several tables: `editions/current.json` names a folder whose tables belong together."""

from collections.abc import Sequence

from elsewhere.store import derived
from elsewhere.store.home import Home, stamp
from elsewhere.store.table import Table

CURRENT = "editions/current.json"


def keep_edition(home: Home, tables: Sequence[Table]) -> None:
    """Hold the lock `publish`. The edition before stays too, for whoever is still reading it."""
    before, folder = home.note(CURRENT).get("folder"), f"editions/{stamp()}"
    for table in tables:
        home.copy(derived.path_of(table), f"{folder}/{table.name}.parquet")
    home.write_note(CURRENT, {"folder": folder, "tables": [table.name for table in tables]})
    for old in {path.rpartition("/")[0] for path in home.walk("editions")} - {"editions", before, folder}:
        home.remove_folder(old)
