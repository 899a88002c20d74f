"""Reads and publishes derived tables. Each is one file, `tables/NAME.parquet`, which is swapped in whole."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from elsewhere.store.home import Home, stamp
from elsewhere.store.table import ROW_GROUP, Row, Table, Where, value_set

_EDITION = "elsewhere.edition"


def path_of(table: Table) -> str:
    return f"{table.folder}/{table.name}.parquet"


def read(home: Home, table: Table, columns: Sequence[str] | None = None, where: Where | None = None) -> pa.Table:
    """Returns the table's rows, or none if it has not been published yet."""
    try:
        return table.read(home, path_of(table), columns, where)
    except FileNotFoundError:
        return table.empty(columns)


def edition_of(home: Home, table: Table) -> str:
    """Returns the name of the publication that wrote the table, or nothing if there has been none."""
    try:
        with table.open(home, path_of(table)) as parquet:
            return str((parquet.metadata.metadata or {}).get(_EDITION.encode(), b"").decode())
    except FileNotFoundError:
        return ""


class PublishedFile(NamedTuple):
    uri: str
    rows: int | None = None  # None if it has not been published
    written: datetime | None = None


def published_file(home: Home, name: str) -> PublishedFile:
    path = f"tables/{name}.parquet"
    uri = f"{home.url}/{path}" if "://" in home.url else Path(home.url, path).as_uri()
    try:
        with home.open(path) as file:
            return PublishedFile(uri, pq.read_metadata(file).num_rows, home.modified(path))
    except FileNotFoundError:
        return PublishedFile(uri)


class Edition:
    """New versions of some tables, written piece by piece so that none has to fit in memory."""

    def __init__(self, home: Home, tables: Sequence[Table], stack: ExitStack, name: str) -> None:
        self.name = name
        self._home = home
        self._drafts: dict[Table, Path] = {table: stack.enter_context(home.draft()) for table in tables}
        self._writers: dict[Table, pq.ParquetWriter] = {
            table: stack.enter_context(table.writer(draft, {_EDITION: self.name}))
            for table, draft in self._drafts.items()
        }
        self._waiting: dict[Table, list[pa.Table]] = {table: [] for table in tables}

    def add(self, table: Table, rows: "Sequence[Row] | pa.Table") -> None:
        self._waiting[table].append(table.build(rows))
        if sum(map(len, self._waiting[table])) >= ROW_GROUP / 2:
            self._flush(table)

    def carry_over(self, table: Table, where: Where) -> None:
        """Adds these rows of the version that is published now."""
        column, values = where
        with table.open(self._home, path_of(table)) as parquet:
            is_wanted = pc.is_in(parquet.read([column])[0], value_set=value_set(values))
            for piece in table.masked_rows(parquet, is_wanted):
                self.add(table, piece)

    def _flush(self, table: Table) -> None:
        if pieces := [piece for piece in self._waiting[table] if len(piece)]:
            self._writers[table].write_table(pa.concat_tables(pieces), ROW_GROUP)
        self._waiting[table] = []

    def swap_in(self) -> None:
        for table, writer in self._writers.items():
            self._flush(table)
            writer.close()
        for table, draft in self._drafts.items():
            self._home.put(draft, path_of(table))


@contextmanager
def edition(home: Home, *tables: Table, name: str = "") -> Iterator[Edition]:
    """Gives an edition to fill. Only when all its tables are written are they swapped in, in the order given."""
    with ExitStack() as stack:
        new = Edition(home, tables, stack, name or stamp())
        yield new
        new.swap_in()


def publish(home: Home, contents: "dict[Table, Sequence[Row] | pa.Table]") -> None:
    with edition(home, *contents) as new:
        for table, rows in contents.items():
            new.add(table, rows)
