"""Facts: immutable Parquet parts under `facts/NAME/`, appended by anyone without a lock."""

from collections.abc import Callable, Sequence

import numpy as np
import pyarrow as pa

from elsewhere.store.home import Home, stamp
from elsewhere.store.table import TEXT, Column, Row, Table, Where, value_set

STAMP = Column("stamp", TEXT, "When the row was written (UTC), made unique")
_PART_BYTES = 32 * 2**20
_FEW_PARTS = 8


def append(home: Home, table: Table, rows: "Sequence[Row] | pa.Table") -> None:
    if len(rows):
        table.write(home, f"facts/{table.name}/{stamp()}.parquet", rows)


def parts(home: Home, table: Table) -> dict[str, int]:
    folder = f"facts/{table.name}"
    return {f"{folder}/{name}": size for name, size in home.sizes(folder).items() if name.endswith(".parquet")}


def _is_latest(data: pa.Table, identity: Sequence[str]) -> np.ndarray:
    frame = data.select(list(dict.fromkeys([*identity, "stamp"]))).to_pandas().sort_values("stamp", kind="stable")
    return (~frame.duplicated(list(identity), keep="last")).sort_index().to_numpy()


def read(
    home: Home, table: Table, columns: Sequence[str] | None = None, where: Where | None = None, since: str = ""
) -> pa.Table:
    """The latest row of each identity. `since` is a stamp: older parts are not opened."""
    needed = list(dict.fromkeys([*columns, *table.identity, "stamp"])) if columns else None
    where = where and (where[0], value_set(where[1]))
    pieces: dict[str, pa.Table | None] = {}
    # List again until nothing has vanished: a compaction writes its merged part before it removes the others.
    vanished = True
    while vanished:
        vanished = False
        for path in parts(home, table):
            if path not in pieces and path.rpartition("/")[2] >= since:
                try:
                    pieces[path] = table.read(home, path, needed, where)
                except FileNotFoundError:
                    pieces[path], vanished = None, True
    data = pa.concat_tables([table.empty(needed), *(piece for piece in pieces.values() if piece is not None)])
    latest = _is_latest(data, table.identity)
    return data if latest.all() else data.filter(latest)


def rewrite(home: Home, table: Table, change: Callable[[pa.Table], pa.Table]) -> None:
    """For erasure alone. Every part is changed in its place, superseded rows included."""
    with home.lock(f"compact-{table.name}"):
        for path in parts(home, table):
            rows = table.read(home, path)
            if not (changed := change(rows)).equals(rows):
                table.write(home, path, changed)


def compact(home: Home, table: Table) -> None:
    """Merge small parts and drop superseded rows. A crash leaves at worst a row twice, which `read` ignores."""
    with home.lock(f"compact-{table.name}"):
        sizes = parts(home, table)
        if len(sizes) <= _FEW_PARTS:
            return
        keys = {path: table.read(home, path, list(dict.fromkeys([*table.identity, "stamp"]))) for path in sizes}
        latest = _is_latest(pa.concat_tables(keys.values()), table.identity)
        alive = dict(zip(keys, np.split(latest, np.cumsum([len(part) for part in keys.values()])), strict=False))
        groups: list[list[str]] = [[]]
        filled = 0.0
        for path, size in sizes.items():
            if size < _PART_BYTES / 2 or alive[path].mean() < 0.75:
                if filled > _PART_BYTES:
                    groups, filled = [*groups, []], 0
                groups[-1].append(path)
                filled += size * alive[path].mean()
        for group in groups:
            if len(group) > 1 or (group and not alive[group[0]].all()):
                append(home, table, pa.concat_tables(table.read(home, path).filter(alive[path]) for path in group))
                for path in group:
                    home.remove(path)
