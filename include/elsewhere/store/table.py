"""Declares what a table is, and reads and writes it as Parquet."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, partialmethod
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from elsewhere.errors import ElsewhereError
from elsewhere.store.home import Home, later_release

TEXT = pa.string()
DATE = pa.date32()
FLAG = pa.bool_()
COUNT = pa.int64()
NUMBER = pa.float64()
MOMENT = pa.timestamp("ms", "UTC")
ROW_GROUP = 20_000
USERS_TABLES = "tables"
WORKING_STATE = "state"  # derived tables that only Elsewhere reads
_FORMAT_KEY = b"elsewhere.format"

Row = Mapping[str, Any]
Where = tuple[str, Iterable[str]]  # a column, and the values wanted in it


class Column(NamedTuple):
    name: str
    type: pa.DataType
    about: str


class _UnthreadedParquet(pq.ParquetFile):
    """Reads a Python file without Arrow's threads. One that holds its bytes when Python exits aborts the process."""

    __init__ = partialmethod(pq.ParquetFile.__init__, pre_buffer=False)
    read = partialmethod(pq.ParquetFile.read, use_threads=False)
    read_row_group = partialmethod(pq.ParquetFile.read_row_group, use_threads=False)


def format_of(parquet: pq.ParquetFile) -> int:
    return int((parquet.metadata.metadata or {}).get(_FORMAT_KEY, 1))


@dataclass(frozen=True, eq=False)
class Table:
    """A table's name and columns. Columns may be added within a version, and older files then read as null there."""

    name: str
    about: str
    columns: Sequence[Column]
    identity: tuple[str, ...] = ()  # of a fact: only the latest row with these values matters
    version: int = 1
    folder: str = USERS_TABLES  # of a derived table

    @cached_property
    def schema(self) -> pa.Schema:
        return pa.schema([(c.name, c.type) for c in self.columns], {_FORMAT_KEY: str(self.version)})

    @cached_property
    def _empty(self) -> pa.Table:
        return self.schema.empty_table()

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)

    def build(self, rows: "Sequence[Row] | pa.Table") -> pa.Table:
        return self.conformed(rows) if isinstance(rows, pa.Table) else pa.Table.from_pylist(list(rows), self.schema)

    def conformed(self, data: pa.Table, columns: Sequence[str] | None = None) -> pa.Table:
        """Returns the rows with exactly the declared columns, or these of them. One that they lack is null."""
        schema = pa.schema(map(self.schema.field, columns)) if columns else self.schema
        held = set(data.column_names)
        arrays = [data[field.name] if field.name in held else pa.nulls(len(data), field.type) for field in schema]
        return pa.Table.from_arrays(arrays, schema=schema)  # which casts

    def empty(self, columns: Sequence[str] | None = None) -> pa.Table:
        return self.conformed(self._empty, columns)

    def writer(self, draft: Path, notes: Mapping[str, str] | None = None) -> pq.ParquetWriter:
        schema = self.schema.with_metadata({**self.schema.metadata, **(notes or {})})
        return pq.ParquetWriter(draft, schema, compression="zstd")

    def write(self, home: Home, path: str, rows: "Sequence[Row] | pa.Table") -> None:
        with home.draft() as draft:
            with self.writer(draft) as writer:
                writer.write_table(self.build(rows), ROW_GROUP)
            home.put(draft, path)

    @contextmanager
    def open(self, home: Home, path: str) -> Iterator[pq.ParquetFile]:
        with home.open(path) as file:
            try:
                parquet = pq.ParquetFile(file) if isinstance(file, pa.NativeFile) else _UnthreadedParquet(file)
            except pa.ArrowInvalid:
                raise ElsewhereError(f"{home.url}/{path} is damaged. Restore it from a backup.") from None
            if format_of(parquet) > self.version:
                raise later_release(f"{home.url}/{path}")
            yield parquet

    def read(self, home: Home, path: str, columns: Sequence[str] | None = None, where: Where | None = None) -> pa.Table:
        with self.open(home, path) as parquet:
            if not where:
                return self.conformed(parquet.read(columns), columns)
            column, values = where
            if column not in parquet.schema_arrow.names:  # it was added after the file was written
                return self.empty(columns)
            is_wanted = pc.is_in(parquet.read([column])[0], value_set=value_set(values))
            return pa.concat_tables([self.empty(columns), *self.masked_rows(parquet, is_wanted, columns)])

    def masked_rows(
        self, parquet: pq.ParquetFile, mask: Any, columns: Sequence[str] | None = None
    ) -> Iterator[pa.Table]:
        """Yields the rows for which the mask is true, a row group at a time. A group that has none is not decoded."""
        start = 0
        for group in range(parquet.num_row_groups):
            part = mask[start : start + parquet.metadata.row_group(group).num_rows]
            start += len(part)
            if pc.any(part).as_py():
                yield self.conformed(parquet.read_row_group(group, columns).filter(part), columns)


def among(data: pa.Table, column: str, values: Iterable[str]) -> pa.Table:
    """Returns the rows that have one of these values in the column."""
    return data.filter(pc.is_in(data[column], value_set=value_set(values)))


def without(data: pa.Table, column: str, values: Iterable[str]) -> pa.Table:
    """Returns the rows that have none of these values in the column."""
    return data.filter(pc.invert(pc.is_in(data[column], value_set=value_set(values))))


def with_columns(data: pa.Table, **columns: Any) -> pa.Table:
    """Returns the rows with these columns, each in the place of the column with its name, or else at the end."""
    for name, values in columns.items():
        at = data.schema.get_field_index(name)
        data = data.append_column(name, values) if at < 0 else data.set_column(at, name, values)
    return data


def value_set(values: Iterable[str]) -> pa.Array:
    if isinstance(values, pa.ChunkedArray):
        return values.combine_chunks()
    return values if isinstance(values, pa.Array) else pa.array(list(values), TEXT)
