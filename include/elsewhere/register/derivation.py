"""Derives the register, which has one row for each manuscript, from the rows of all the imports.

`identity` says which rows are one manuscript, and `latest` merges them. Most manuscripts have a single row, which goes
into the register without leaving Arrow. A row's place is its index in `ImportedRows.rows`.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.records import digest
from elsewhere.register.identity import Statement, blocks, manuscripts_among
from elsewhere.register.import_sets import ImportSet
from elsewhere.register.latest import all_turns, latest_state, rank_imports
from elsewhere.register.log import ImportedRows, current_name, map_texts, past_as_texts
from elsewhere.store.migration import EARLIER_IMPORTS
from elsewhere.store.rows import import_row, manuscript_without_spells, turns_from
from elsewhere.store.schemas.facts import REGISTER
from elsewhere.store.table import TEXT, Row, with_columns
from elsewhere.text.journals import journal_key


@dataclass(frozen=True)
class Derivation:
    register: pa.Table
    keys: pa.Array  # for each imported row, the key of its manuscript


def derive_register(imported: ImportedRows, entries: Sequence[Row], renamed: Sequence[Row]) -> Derivation:
    """Derives the register from what `read_rows` returned for the same `entries` and renamings."""
    rows = imported.rows

    # Only the rows that share a block can be one manuscript.
    found_blocks = [block.tolist() for block in blocks(rows)]
    places = sorted({at for block in found_blocks for at in block})
    compared_rows = dict(zip(places, _take(rows, places), strict=True))
    statements = {
        at: _statement(compared_rows[at], imports)
        for at, imports in zip(places, imported.imports_holding(places), strict=True)
    }
    merged_imports = ImportSet.of(at for at, entry in enumerate(entries) if entry["reading"] == EARLIER_IMPORTS)
    groups = [group for group in manuscripts_among(statements, found_blocks, merged_imports) if len(group) > 1]

    # A manuscript is known by the place of its first row.
    first_row_of = np.arange(len(rows))
    is_only_row = np.ones(len(rows), dtype=bool)
    for group in groups:
        first_row_of[group] = group[0]
        is_only_row[group] = False
    keys, other_keys = _give_keys(rows, first_row_of)
    row_keys = pa.array(keys[first_row_of], TEXT)

    ranks = rank_imports(len(entries), ([statements[at] for at in group] for group in groups))
    merged_rows = []
    for group in groups:
        merged = _merged_row([compared_rows[at] for at in group], [statements[at] for at in group], ranks)
        merged["manuscript_key"] = keys[group[0]]
        merged["other_keys"] = other_keys.get(group[0])
        merged_rows.append(merged)

    only_rows = with_columns(rows, manuscript_key=row_keys).filter(pa.array(is_only_row, pa.bool_()))
    register = pa.concat_tables([REGISTER.conformed(only_rows), REGISTER.build(merged_rows)])
    register = _with_usual_spellings(register)
    register = _with_former_names(register, renamed)
    return Derivation(_with_full_content(register), row_keys)


def _take(rows: pa.Table, places: list[int]) -> list[Row]:
    return list(rows.take(pa.array(places, pa.int64())).to_pylist())


def _statement(row: Row, imports: ImportSet) -> Statement:
    # Merging only carries an abstract along and never reads it, so its key can take its place.
    manuscript = replace(manuscript_without_spells(row), given_key="", abstract=row["abstract_key"] or "")
    return Statement(manuscript, imports, row["written_journal"] or "", turns_from(row, manuscript))


def _give_keys(rows: pa.Table, first_row_of: np.ndarray) -> tuple[np.ndarray, dict[int, list[str]]]:
    """Returns each manuscript's key, and any other keys that lead to it, both by the place of its first row.

    Searches and verdicts are stored under a key, so a stored key stays with the manuscript that had it first. Where
    two manuscripts turn out to be one, the older key is its key and the newer leads to it.
    """
    keys = np.full(len(rows), None, dtype=object)
    other_keys: dict[int, list[str]] = {}
    stored = rows["manuscript_key"].to_pandas()
    first_uses = stored[stored.notna() & ~stored.duplicated()]
    for first_row, key in zip(first_row_of[first_uses.index].tolist(), first_uses.tolist(), strict=True):
        if keys[first_row]:
            other_keys.setdefault(first_row, []).append(key)
        else:
            keys[first_row] = key

    without_key = [first_row for first_row in np.unique(first_row_of).tolist() if not keys[first_row]]
    if without_key:
        taken = set(first_uses.tolist())
        new_rows = _take(rows.select(["written_journal", "manuscript_id", "content"]), without_key)
        for first_row, row in zip(without_key, new_rows, strict=True):
            keys[first_row] = _new_key(row, taken)
            taken.add(keys[first_row])
    return keys, other_keys


def _new_key(row: Row, taken: set[str]) -> str:
    """Makes a key from a row's journal and id. If another manuscript has that key, the row's content is mixed in."""
    journal = row["written_journal"] or ""
    key = digest(journal.casefold(), row["manuscript_id"].casefold())
    while key in taken:
        key = digest(key, row["content"])
    return key


def _merged_row(rows: list[Row], statements: list[Statement], ranks: list[int]) -> dict[str, Any]:
    """Returns the register's row for a manuscript with several rows, but for its keys."""
    latest = latest_state(statements, ranks)
    merged = import_row(latest, all_turns(statements, ranks))
    other_queries = {row["query"] for row in rows} - {merged["query"]}
    journals = {row["journal"] for row in rows} | {row["written_journal"] for row in rows}
    other_journals = journals - {None, merged["journal"]}
    return merged | {
        "abstract_key": latest.abstract or None,  # see `_statement`
        "imported_on": min(row["imported_on"] for row in rows),
        "other_queries": sorted(other_queries) or None,
        "other_journals": sorted(other_journals) or None,
    }


def _with_usual_spellings(register: pa.Table) -> pa.Table:
    """Gives each journal one spelling: the commonest, and in a tie one that is not all capitals."""
    value_counts = register["journal"].drop_null().value_counts().to_pylist()
    counts = {row["values"]: row["counts"] for row in value_counts}
    best_last = sorted(counts, key=lambda name: (counts[name], not name.isupper(), name))
    usual = {journal_key(name): name for name in best_last}
    journals = map_texts(register["journal"], lambda name: usual.get(journal_key(name), name))
    return with_columns(register, journal=journals)


def _with_former_names(register: pa.Table, renamed: Sequence[Row]) -> pa.Table:
    """Adds to each manuscript's `other_journals` the names from which a person has renamed its journal."""
    if not renamed:
        return register
    former_names: dict[str, set[str]] = defaultdict(set)
    for renaming in renamed:
        # The naming of the manuscripts without a journal has no old name, and is followed from its new one.
        name_now = current_name(renaming["old"] or renaming["new"], "", renamed)
        former_names[journal_key(name_now)].add(renaming["old"])

    def with_former(journal: str, own_names: list[str] | None) -> list[str] | None:
        names = {*(own_names or ()), *former_names.get(journal_key(journal), ())}
        return sorted(names - {""}) or None

    journals = pc.fill_null(register["journal"], "").to_pylist()
    other_journals = map(with_former, journals, register["other_journals"].to_pylist())
    return with_columns(register, other_journals=pa.array(other_journals, pa.list_(TEXT)))


def _with_full_content(register: pa.Table) -> pa.Table:
    """Extends each row's `content`, so that it changes with anything that scoring reads other than the abstract."""
    parts = [register["content"], register["journal"], *past_as_texts(register)]
    parts += [pc.binary_join(register[name], ",") for name in ("other_keys", "other_queries", "other_journals")]
    content = pc.binary_join_element_wise(*parts, "", null_handling="replace")
    return with_columns(register, content=content)
