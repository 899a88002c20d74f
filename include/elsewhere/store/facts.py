"""Stores facts as Parquet parts under `facts/NAME/`. A part is never changed, so anyone can append without a lock."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager

import numpy as np
import pyarrow as pa

from elsewhere.store.home import Home, stamp
from elsewhere.store.locks import Lock
from elsewhere.store.table import TEXT, Column, Row, Table, Where, value_set

STAMP = Column("stamp", TEXT, "When the row was written (UTC), made unique")
_PART_BYTES = 32 * 2**20  # the size at which compaction aims
_FEW_PARTS = 8
_MOSTLY_CURRENT = 0.75  # a large part with this share of current rows is not worth writing again


def append(home: Home, table: Table, rows: "Sequence[Row] | pa.Table") -> None:
    if len(rows):
        table.write(home, f"facts/{table.name}/{stamp()}.parquet", rows)


def parts(home: Home, table: Table) -> dict[str, int]:
    """Returns the path and size of each of the table's parts, oldest first."""
    folder = f"facts/{table.name}"
    return {f"{folder}/{name}": size for name, size in home.sizes(folder).items() if name.endswith(".parquet")}


def _identifying_columns(table: Table) -> list[str]:
    return list(dict.fromkeys([*table.identity, "stamp"]))


def _is_latest(table: Table, rows: pa.Table) -> np.ndarray:
    """Says for each row whether no later row has its identity."""
    oldest_first = rows.select(_identifying_columns(table)).to_pandas().sort_values("stamp", kind="stable")
    is_superseded = oldest_first.duplicated(list(table.identity), keep="last")
    return ~is_superseded.sort_index().to_numpy()


def read(
    home: Home, table: Table, columns: Sequence[str] | None = None, where: Where | None = None, since: str = ""
) -> pa.Table:
    """Returns the latest row of each identity, with `columns`, and always with those of the identity and the stamp.

    `since` is a stamp, and parts older than that are not opened.
    """
    needed = list(dict.fromkeys([*columns, *_identifying_columns(table)])) if columns else None
    if where:
        where = (where[0], value_set(where[1]))
    pieces: dict[str, pa.Table] = {}
    # List again until nothing has vanished: a compaction writes its merged part before it removes the others.
    has_vanished = True
    while has_vanished:
        has_vanished = False
        for path in parts(home, table):
            if path in pieces or path.rpartition("/")[2] < since:
                continue
            try:
                pieces[path] = table.read(home, path, needed, where)
            except FileNotFoundError:
                pieces[path] = table.empty(needed)
                has_vanished = True
    rows = pa.concat_tables([table.empty(needed), *pieces.values()])
    if len(rows) < 2:
        return rows
    is_latest = _is_latest(table, rows)
    return rows if is_latest.all() else rows.filter(is_latest)


def _changing_files(home: Home, table: Table) -> AbstractContextManager[None]:
    return home.lock(Lock.FACT_FILES, f"{home.area.folder}/{table.name}")


def rewrite(home: Home, table: Table, change: Callable[[pa.Table], pa.Table]) -> None:
    """Changes every part in its place, superseded rows included. Only an erasure may do this."""
    if not parts(home, table):
        return
    with _changing_files(home, table):
        for path in parts(home, table):
            rows = table.read(home, path)
            changed = change(rows)
            if not changed.equals(rows):
                table.write(home, path, changed)


def _current_rows_by_part(home: Home, table: Table, paths: Sequence[str]) -> dict[str, np.ndarray]:
    """Says for each row of each part whether it is still the latest of its identity."""
    identities = [table.read(home, path, _identifying_columns(table)) for path in paths]
    is_latest = _is_latest(table, pa.concat_tables(identities))
    ends = np.cumsum([len(part) for part in identities])
    return dict(zip(paths, np.split(is_latest, ends[:-1]), strict=True))


def _groups_to_merge(sizes: dict[str, int], is_current: dict[str, np.ndarray]) -> Iterator[list[str]]:
    """Groups the parts that are small or mostly superseded, so that each group's current rows fill about one part."""
    group: list[str] = []
    filled = 0.0
    for path, size in sizes.items():
        current_share = is_current[path].mean() if len(is_current[path]) else 0.0
        if size >= _PART_BYTES / 2 and current_share >= _MOSTLY_CURRENT:
            continue
        if filled > _PART_BYTES:
            yield group
            group = []
            filled = 0.0
        group.append(path)
        filled += size * current_share
    if group:
        yield group


def compact(home: Home, table: Table) -> None:
    """Merges small parts and drops superseded rows. A crash leaves at worst a row twice, which `read` ignores."""
    if len(parts(home, table)) <= _FEW_PARTS:
        return
    with _changing_files(home, table):
        sizes = parts(home, table)
        is_current = _current_rows_by_part(home, table, list(sizes))
        for group in _groups_to_merge(sizes, is_current):
            if len(group) == 1 and is_current[group[0]].all():
                continue
            append(home, table, pa.concat_tables(table.read(home, path).filter(is_current[path]) for path in group))
            for path in group:
                home.remove(path)
