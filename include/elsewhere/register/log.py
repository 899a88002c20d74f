"""Reads the facts from which the register is derived: the log of imports, their rows, and renamings of journals.

An entry is one import's row in the log. Its `reading` names the stored file that holds the import's own rows.
It is empty while those are not stored yet, and for an import by the first release, which merged its files.

A row's `content` is a digest of all that it says but its abstract and its past. Keys and erasures rest on it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.register.import_sets import ImportSet
from elsewhere.register.unread_transfers import with_unread_transfers
from elsewhere.store import facts
from elsewhere.store.home import Home
from elsewhere.store.schemas.facts import IMPORT_LOG, IMPORT_ROWS, PAST_COLUMNS, RENAMINGS
from elsewhere.store.table import DATE, TEXT, Row, with_columns
from elsewhere.text.journals import journal_key
from elsewhere.text.placeholders import is_placeholder

_WITHOUT_ABSTRACT = [name for name in IMPORT_ROWS.schema.names if name != "abstract"]


def import_log(home: Home) -> list[Row]:
    """Returns the entry of every import, withdrawn or not, in order of arrival."""
    return sorted(facts.read(home, IMPORT_LOG).to_pylist(), key=arrival)


def arrival(entry: Row) -> str:
    """Returns the stamp of an import's arrival. An entry that has none arrived when it was written."""
    return str(entry["arrived"] or entry["stamp"])


def in_force(log: Sequence[Row]) -> list[Row]:
    """Returns the entries that have rows of their own and have not been withdrawn."""
    return [entry for entry in log if entry["reading"] and not entry["withdrawn_on"]]


def rows_path(reading: str) -> str:
    return f"facts/{IMPORT_ROWS.name}/{reading}.parquet"


def rows_of(home: Home, reading: str) -> pa.Table:
    """Returns an import's own rows. They have the keys of their abstracts, but not the texts."""
    return IMPORT_ROWS.read(home, rows_path(reading), _WITHOUT_ABSTRACT)


def renamings(home: Home) -> list[Row]:
    """Returns the renamings of journals that have not been undone, oldest first."""
    every = facts.read(home, RENAMINGS).sort_by("made").to_pylist()
    return [renaming for renaming in every if not renaming["undone"]]


def current_name(name: str, arrived: str, renamed: Sequence[Row]) -> str:
    """Returns what a journal is called after all renamings, given its name in a file that `arrived` at some time.

    A name given to the manuscripts without a journal holds only for the files that had arrived by then, because a
    later file that names no journal may be another journal's.
    """
    for renaming in renamed:
        if journal_key(renaming["old"]) != journal_key(name):
            continue
        if name or arrived < renaming["made"]:
            name = renaming["new"]
    return name


def map_texts(column: pa.ChunkedArray, change: Callable[[str], str]) -> pa.Array:
    """Applies `change` to a column, calling it once for each distinct text.

    A null is passed to it as an empty string, and an empty result becomes a null.
    """
    encoded = pc.fill_null(column, "").combine_chunks().dictionary_encode()
    changed = [change(text) or None for text in encoded.dictionary.to_pylist()]
    return pa.array(changed, TEXT).take(encoded.indices)


@dataclass(frozen=True)
class ImportedRows:
    """The rows of several imports, in order of first arrival. A row that overlapping exports repeat is here once."""

    rows: pa.Table  # `journal` has the current name, and `written_journal` the name in the file
    numbers: list[np.ndarray]  # for each import, the places of its own rows in `rows`

    def imports_holding(self, places: list[int]) -> list[ImportSet]:
        """Returns, for the row at each of `places`, the imports that hold it."""
        is_wanted = np.zeros(len(self.rows), dtype=bool)
        is_wanted[places] = True
        # The sets are built as their bits, so that NumPy can add an import to all of its rows in one step.
        bits = np.zeros(len(self.rows), dtype=object)
        for import_place, own_rows in enumerate(self.numbers):
            wanted_rows = own_rows[is_wanted[own_rows]]
            bits[wanted_rows] |= ImportSet.of([import_place]).bits
        bits_of_places = bits[places].tolist()
        shared_sets = {value: ImportSet(value) for value in set(bits_of_places)}
        return [shared_sets[value] for value in bits_of_places]


def read_rows(
    home: Home,
    entries: Sequence[Row],
    renamed: Sequence[Row],
    unsaved: pa.Table | None = None,
    unsaved_problems: Sequence[Row] = (),
) -> ImportedRows:
    """Reads the rows of all `entries`. The last two arguments are for an import that is not stored yet."""
    pieces = [with_columns(IMPORT_ROWS.empty(_WITHOUT_ABSTRACT), written_journal=pa.array([], TEXT))]
    numbers = []
    seen = pd.Index([], dtype="str")
    for entry in entries:
        rows = rows_of(home, entry["reading"]) if entry["reading"] else unsaved
        assert rows is not None
        rows = _with_current_journals(rows, entry, renamed)
        fingerprints = _fingerprints(rows)
        is_new = (seen.get_indexer(fingerprints) < 0) & ~fingerprints.duplicated()
        seen = seen.append(fingerprints[is_new])
        pieces.append(rows.filter(pa.array(is_new, pa.bool_())))
        numbers.append(seen.get_indexer(fingerprints))
    rows = _without_placeholders(pa.concat_tables(pieces))
    return ImportedRows(with_unread_transfers(home, rows, entries, unsaved_problems), numbers)


def _without_placeholders(rows: pa.Table) -> pa.Table:
    """Empties the dates that are placeholders, which earlier releases stored as they came."""
    for name in ("submitted", "decided"):
        placeholders = [day for day in rows[name].drop_null().unique().to_pylist() if is_placeholder(day)]
        if placeholders:
            is_no_date = pc.is_in(rows[name], value_set=pa.array(placeholders, DATE))
            rows = with_columns(rows, **{name: pc.if_else(is_no_date, None, rows[name])})
    return rows


def past_as_texts(rows: pa.Table) -> list[pa.ChunkedArray]:
    """Returns columns of text that, joined in their order, differ wherever two rows differ in their past."""
    return [pc.if_else(rows[name], name, None) if name != "turns" else rows[name] for name in PAST_COLUMNS]


def _with_current_journals(rows: pa.Table, entry: Row, renamed: Sequence[Row]) -> pa.Table:
    rename = partial(current_name, arrived=arrival(entry), renamed=renamed)
    journals = map_texts(rows["journal"], rename)
    return with_columns(rows.select(_WITHOUT_ABSTRACT), journal=journals, written_journal=rows["journal"])


def _fingerprints(rows: pa.Table) -> pd.Index:
    """Returns a text for each row, which is equal for two rows only if they say the same."""
    columns = [rows[name] for name in ("content", "abstract_key", "manuscript_key", "journal")]
    joined = pc.binary_join_element_wise(*columns, *past_as_texts(rows), "|", null_handling="replace")
    return pd.Index(joined.to_pandas(), dtype="str")
