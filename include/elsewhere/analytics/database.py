"""A DuckDB in memory, in which the files of `sql/` have been run."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from importlib.resources import files
from typing import TYPE_CHECKING

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.runs.cores import usable_cores
from elsewhere.store.table import TEXT
from elsewhere.text.journals import journal_key

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

CONFIG: dict[str, str | bool | int | float | list[str]] = {
    # No extension is fetched or loaded, and no confidential row reaches a disk.
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "enable_external_access": False,
    "temp_directory": "",
    "async_threads": 0,  # they serve files
    "disabled_optimizers": "common_subplan",  # it would copy the wide view `manuscripts` to save reading it twice
}
_ROWS_FOR_TWO_THREADS = 50_000  # more than two would cost more memory than they save time


def scripts() -> list[str]:
    """The numbered files, in their order."""
    numbered = [file for file in files(__package__).joinpath("sql").iterdir() if file.name[0].isdigit()]
    return [file.read_text(encoding="utf-8") for file in sorted(numbered, key=lambda file: file.name)]


def _folded_names(*tables: pa.Table) -> pa.Table:
    columns = [table[column] for table in tables for column in ("journal", "match_journal", "match_publisher")]
    names = sorted({name for column in columns for name in pc.unique(column).drop_null().to_pylist()})
    return pa.table({"name": pa.array(names, TEXT), "folded": pa.array(map(journal_key, names), TEXT)})


@contextmanager
def analytics_database(outcomes: pa.Table, accepted: pa.Table, today: date) -> Iterator["DuckDBPyConnection"]:
    """It has a view for each analytics table, under that table's name."""
    import duckdb  # slow to load, and most commands and pages only read the published tables

    threads = min(usable_cores(), 2) if len(outcomes) + len(accepted) >= _ROWS_FOR_TWO_THREADS else 1
    # Closing ends its threads, so that none holds anything at a fork or when Python exits.
    with duckdb.connect(config=CONFIG | {"threads": threads}) as database:
        database.execute("SET enable_progress_bar = false")
        database.execute(f"SET VARIABLE today = DATE '{today.isoformat()}'")
        database.register("outcomes", outcomes)
        database.register("accepted_outcomes", accepted)
        database.register("folded_names", _folded_names(outcomes, accepted))
        for script in scripts():
            database.execute(script)
        yield database
