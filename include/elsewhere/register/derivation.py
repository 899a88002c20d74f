"""The register, as a function of the imports' rows."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.records import Manuscript, digest
from elsewhere.register.identity import Statement, blocks, manuscripts_among
from elsewhere.register.latest import latest_state, rank_imports
from elsewhere.register.log import ImportedRows, current_name, map_texts
from elsewhere.store.migration import EARLIER_IMPORTS
from elsewhere.store.rows import import_row, manuscript_from
from elsewhere.store.schemas.facts import REGISTER
from elsewhere.store.table import TEXT, Row, with_columns
from elsewhere.text.journals import journal_key


@dataclass(frozen=True)
class Derivation:
    register: pa.Table
    keys: pa.Array  # for each row, the key of its manuscript


def _first_key(row: Row) -> str:
    return digest((row["written_journal"] or "").casefold(), row["manuscript_id"].casefold())


def _give_keys(rows: pa.Table, first_rows: np.ndarray) -> tuple[np.ndarray, dict[int, list[str]]]:
    """The key of each manuscript, at the place of its first row, and the other keys that lead to it.

    A stored key belongs to the manuscript that had it first. A new one is made from the journal and the id.
    """
    stored = rows["manuscript_key"].to_pandas()
    owned = stored[stored.notna() & ~stored.duplicated()]
    keys, others = np.full(len(rows), None, dtype=object), dict[int, list[str]]()
    for first, key in zip(first_rows[owned.index].tolist(), owned.tolist(), strict=True):
        if keys[first]:
            others.setdefault(first, []).append(key)
        else:
            keys[first] = key
    waiting = [first for first in np.unique(first_rows).tolist() if not keys[first]]
    taken = set(owned.tolist()) if waiting else set()
    new_rows = rows.select(["written_journal", "manuscript_id", "content"]).take(pa.array(waiting, pa.int64()))
    for first, row in zip(waiting, new_rows.to_pylist(), strict=True):
        key = _first_key(row)
        while key in taken:
            key = digest(key, row["content"])
        keys[first] = key
        taken.add(key)
    return keys, others


def _as_stated(row: Row) -> Manuscript:
    """Abstracts are only carried along here, so their keys stand in for them."""
    return replace(manuscript_from(row), given_key="", abstract=row["abstract_key"] or "")


def _merged_row(
    rows: list[Row], statements: list[Statement], ranks: list[int], other_keys: list[str]
) -> dict[str, Any]:
    latest = latest_state(statements, ranks)
    merged = import_row(latest)
    queries = sorted({row["query"] for row in rows} - {merged["query"]})
    names = sorted({row[name] for row in rows for name in ("journal", "written_journal")} - {None, merged["journal"]})
    return merged | {
        "abstract_key": latest.abstract or None,
        "imported_on": min(row["imported_on"] for row in rows),
        "other_keys": other_keys or None,
        "other_queries": queries or None,
        "other_journals": names or None,
    }


def _with_usual_names(register: pa.Table, renamed: Sequence[Row]) -> pa.Table:
    """One spelling for each journal, the commonest, and every name that a person has given it."""
    counts = Counter(
        {row["values"]: row["counts"] for row in register["journal"].drop_null().value_counts().to_pylist()}
    )
    usual = {
        journal_key(name): name for name in sorted(counts, key=lambda name: (counts[name], not name.isupper(), name))
    }
    journals = map_texts(register["journal"], lambda name: usual.get(journal_key(name), name))
    former: dict[str, set[str]] = {}
    for renaming in renamed:
        now = current_name(renaming["old"] or renaming["new"], "", renamed)
        former.setdefault(journal_key(now), set()).add(renaming["old"])
    names = register["other_journals"]
    if former:
        both = zip(pc.fill_null(journals, "").to_pylist(), names.to_pylist(), strict=True)
        lists = (sorted({*(own or ()), *former.get(journal_key(journal), ())} - {""}) or None for journal, own in both)
        names = pa.array(lists, pa.list_(TEXT))
    return with_columns(register, journal=journals, other_journals=names)


def _with_full_content(register: pa.Table) -> pa.Table:
    """So that `content` changes with anything that scoring reads, but for the abstract."""
    lists = (pc.binary_join(register[name], ",") for name in ("other_keys", "other_queries", "other_journals"))
    content = pc.binary_join_element_wise(register["content"], register["journal"], *lists, "", null_handling="replace")
    return with_columns(register, content=content)


def derive_register(imported: ImportedRows, entries: Sequence[Row], renamed: Sequence[Row]) -> Derivation:
    rows, found = imported.rows, [block.tolist() for block in blocks(imported.rows)]
    places = sorted({at for block in found for at in block})
    compared = dict(zip(places, rows.take(pa.array(places, pa.int64())).to_pylist(), strict=True))
    statements = {
        at: Statement(_as_stated(row), imported.imports_of[at], row["written_journal"] or "")
        for at, row in compared.items()
    }
    merged_imports = sum(1 << at for at, entry in enumerate(entries) if entry["reading"] == EARLIER_IMPORTS)
    groups = [group for group in manuscripts_among(statements, found, merged_imports) if len(group) > 1]
    ranks = rank_imports(len(entries), ([statements[at] for at in group] for group in groups))

    first_rows, is_alone = np.arange(len(rows)), np.ones(len(rows), dtype=bool)
    for group in groups:
        first_rows[group], is_alone[group] = group[0], False
    keys, other_keys = _give_keys(rows, first_rows)
    merged = [
        _merged_row(
            [compared[at] for at in group], [statements[at] for at in group], ranks, other_keys.get(group[0], [])
        )
        | {"manuscript_key": keys[group[0]]}
        for group in groups
    ]
    row_keys = pa.array(keys[first_rows], TEXT)
    alone = with_columns(rows, manuscript_key=row_keys).filter(pa.array(is_alone, pa.bool_()))
    register = pa.concat_tables([REGISTER.conformed(alone), REGISTER.build(merged)])
    return Derivation(_with_full_content(_with_usual_names(register, renamed)), row_keys)
