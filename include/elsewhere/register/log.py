"""The imports and renamings that stand, and the imports' rows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.store import facts
from elsewhere.store.home import Home
from elsewhere.store.schemas.facts import IMPORT_LOG, IMPORT_ROWS, RENAMINGS
from elsewhere.store.table import TEXT, Row, with_columns
from elsewhere.text.journals import journal_key

_WITHOUT_ABSTRACT = [name for name in IMPORT_ROWS.schema.names if name != "abstract"]


def import_log(home: Home) -> list[Row]:
    """In order of arrival."""
    return sorted(facts.read(home, IMPORT_LOG).to_pylist(), key=arrival)


def arrival(entry: Row) -> str:
    return str(entry["arrived"] or entry["stamp"])


def in_force(log: Sequence[Row]) -> list[Row]:
    return [entry for entry in log if entry["reading"] and not entry["withdrawn_on"]]


def rows_path(reading: str) -> str:
    return f"facts/{IMPORT_ROWS.name}/{reading}.parquet"


def rows_of(home: Home, reading: str) -> pa.Table:
    """An import's own rows, with only the keys of their abstracts."""
    return IMPORT_ROWS.read(home, rows_path(reading), _WITHOUT_ABSTRACT)


def renamings(home: Home) -> list[Row]:
    return [row for row in facts.read(home, RENAMINGS).sort_by("made").to_pylist() if not row["undone"]]


def current_name(name: str, arrived: str, renamed: Sequence[Row]) -> str:
    """A later file that names no journal may be another's, so naming the unnamed holds for earlier files only."""
    for renaming in renamed:
        if journal_key(renaming["old"]) == journal_key(name) and (name or arrived < renaming["made"]):
            name = renaming["new"]
    return name


def map_texts(column: pa.ChunkedArray, change: Callable[[str], str]) -> pa.Array:
    """Once for each distinct value. Null is given as empty text, and the other way round."""
    coded = pc.fill_null(column, "").combine_chunks().dictionary_encode()
    return pa.array([change(text) or None for text in coded.dictionary.to_pylist()], TEXT).take(coded.indices)


@dataclass(frozen=True)
class ImportedRows:
    """Overlapping exports say the same many times. `rows` has each statement once, in order of first arrival."""

    rows: pa.Table  # with `journal` renamed, and as it was written in `written_journal`
    numbers: list[np.ndarray]  # for each import, where its own rows are among them

    @cached_property
    def imports_of(self) -> list[int]:
        """For each row, the imports that hold it, as the bits of a number."""
        bits = np.zeros(len(self.rows), dtype=object)
        for place, numbers in enumerate(self.numbers):
            bits[numbers] |= 1 << place
        return list(bits)


def read_rows(
    home: Home, entries: Sequence[Row], renamed: Sequence[Row], unsaved: pa.Table | None = None
) -> ImportedRows:
    """`unsaved` holds the rows of the entry that has no `reading` yet."""
    seen, pieces, numbers = pd.Index([], dtype="str"), [], []
    for entry in entries:
        rows = rows_of(home, entry["reading"]) if entry["reading"] else unsaved
        assert rows is not None
        journals = map_texts(rows["journal"], partial(current_name, arrived=arrival(entry), renamed=renamed))
        rows = with_columns(rows.select(_WITHOUT_ABSTRACT), journal=journals, written_journal=rows["journal"])
        parts = (rows["content"], rows["abstract_key"], rows["manuscript_key"], rows["journal"], "|")
        said = pd.Index(pc.binary_join_element_wise(*parts, null_handling="replace").to_pandas(), dtype="str")
        is_new = (seen.get_indexer(said) < 0) & ~said.duplicated()
        seen = seen.append(said[is_new])
        pieces.append(rows.filter(pa.array(is_new, pa.bool_())))
        numbers.append(seen.get_indexer(said))
    empty = with_columns(IMPORT_ROWS.empty(_WITHOUT_ABSTRACT), written_journal=pa.array([], TEXT))
    return ImportedRows(pa.concat_tables([empty, *pieces]), numbers)
