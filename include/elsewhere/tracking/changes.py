"""What differs between a manuscript's old outcome and its new one."""

from collections.abc import Iterator
from typing import Any

import pyarrow as pa

from elsewhere.store.table import Row

COMPARED = ["manuscript_key", "manuscript_id", "journal", "status", "doi", "preprint_doi", "flags"]


def _differences(old: Row, new: Row) -> Iterator[dict[str, Any]]:
    had, has = (row.get("doi") if row.get("status") == "published" else None for row in (old, new))
    if had != has:
        yield from ({"change": change, "doi": doi} for change, doi in (("lost", had), ("found", has)) if doi)
    if new.get("status") == "review" and (old.get("status"), old.get("doi")) != ("review", new["doi"]):
        yield {"change": "to_review", "doi": new["doi"]}
    if new.get("status") == "preprint_only" and not old.get("preprint_doi"):
        yield {"change": "preprint_found", "doi": new["preprint_doi"]}
    before, after = (set((row.get("flags") or "").split()) - {"in_house"} for row in (old, new))
    yield from ({"change": "flagged", "flag": flag, "doi": has} for flag in sorted(after - before))
    yield from ({"change": "unflagged", "flag": flag, "doi": had} for flag in sorted(before - after))


def changes_between(before: pa.Table, after: pa.Table) -> list[dict[str, Any]]:
    # Most rows are alike, and only the others are worth turning into Python objects.
    both = pa.concat_tables([before.select(COMPARED), after.select(COMPARED)])
    differs = ~both.to_pandas().duplicated(keep=False).to_numpy()
    old_rows, new_rows = (
        {row["manuscript_key"]: row for row in both[part].filter(pa.array(differs[part], pa.bool_())).to_pylist()}
        for part in (slice(0, len(before)), slice(len(before), None))
    )
    changes = []
    for key, row in (old_rows | new_rows).items():
        old, new = old_rows.get(key, {}), new_rows.get(key, {})
        about = {name: row[name] for name in COMPARED[:3]} | {
            "old_status": old.get("status"),
            "new_status": new.get("status"),
        }
        changes += [about | difference for difference in _differences(old, new)]
    return changes
