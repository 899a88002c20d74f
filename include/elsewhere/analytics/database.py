"""Runs the files of `sql/` over some outcomes, in a DuckDB in memory."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from importlib.resources import files
from typing import TYPE_CHECKING

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.runs.cores import usable_cores
from elsewhere.store.sql_steps import DUCKDB_CONFIG
from elsewhere.store.table import TEXT
from elsewhere.text.journals import journal_key

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_ROWS_FOR_TWO_THREADS = 50_000  # more than two would cost more memory than they save time


def scripts() -> list[str]:
    """Returns the SQL of the numbered files, in their order."""
    numbered = [file for file in files(__package__).joinpath("sql").iterdir() if file.name[0].isdigit()]
    return [file.read_text(encoding="utf-8") for file in sorted(numbered, key=lambda file: file.name)]


def _folded_names(*tables: pa.Table) -> pa.Table:
    """Returns each journal's and publisher's name with its comparable form, by which the SQL groups them."""
    columns = [table[column] for table in tables for column in ("journal", "match_journal", "match_publisher")]
    names = sorted({name for column in columns for name in pc.unique(column).drop_null().to_pylist()})
    return pa.table({"name": pa.array(names, TEXT), "folded": pa.array(map(journal_key, names), TEXT)})


@contextmanager
def analytics_database(outcomes: pa.Table, accepted: pa.Table, today: date) -> Iterator["DuckDBPyConnection"]:
    """Opens a database that has a view for each analytics table, under that table's name."""
    import duckdb  # slow to load, and most commands and pages only read the published tables

    threads = min(usable_cores(), 2) if len(outcomes) + len(accepted) >= _ROWS_FOR_TWO_THREADS else 1
    # Closing ends its threads, so that none holds anything at a fork or when Python exits.
    with duckdb.connect(config=DUCKDB_CONFIG | {"threads": threads}) as database:
        database.execute("SET enable_progress_bar = false")
        database.execute(f"SET VARIABLE today = DATE '{today.isoformat()}'")
        database.register("outcomes", outcomes)
        database.register("accepted_outcomes", accepted)
        database.register("folded_names", _folded_names(outcomes, accepted))
        for script in scripts():
            database.execute(script)
        yield database
