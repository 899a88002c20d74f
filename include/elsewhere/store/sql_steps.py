"""Joins tables in memory by named SQL steps, each of which declares the columns that it gives."""

import os
import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

import pyarrow as pa

from elsewhere.store.table import Column

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

DUCKDB_CONFIG: dict[str, str | bool | int | float | list[str]] = {
    # No extension is fetched or loaded, and no confidential row reaches a disk.
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "enable_external_access": False,
    "temp_directory": "",
    "async_threads": 0,  # they serve files
    "disabled_optimizers": "common_subplan",  # it would copy a wide view to save reading it twice
}
_taking_cursor = threading.Lock()


@dataclass(frozen=True)
class SqlStep:
    """A query that later steps can read under its name. They see its declared columns, and no others."""

    name: str
    columns: Sequence[Column]
    sql: str

    @property
    def schema(self) -> pa.Schema:
        return pa.schema([(column.name, column.type) for column in self.columns])

    @property
    def definition(self) -> str:
        names = ", ".join(f'"{column.name}"' for column in self.columns)
        return f"{self.name} AS (SELECT {names} FROM ({self.sql}))"


@cache
def _database(process: int) -> "DuckDBPyConnection":
    """Opens one empty database for each process. It starts no thread of its own, so the process can still fork."""
    import duckdb  # slow to load, and many commands and pages only read the published tables

    return duckdb.connect(config=DUCKDB_CONFIG | {"threads": 1})


def run_steps(steps: Sequence[SqlStep], tables: Mapping[str, pa.Table], **parameters: object) -> pa.Table:
    """Returns the rows of the last step. The SQL reads `tables` by name, and each parameter as `$name`."""
    query = f"WITH {', '.join(step.definition for step in steps)} FROM {steps[-1].name}"
    with _taking_cursor:
        cursor = _database(os.getpid()).cursor()
    with cursor:
        cursor.execute("SET enable_progress_bar = false")
        for name, table in tables.items():
            cursor.register(name, table)
        rows: pa.Table = cursor.sql(query, params=parameters).to_arrow_table()
    return rows.cast(steps[-1].schema)
