"""What changed in each manuscript's outcome, and when. It is a fact, so a deleted table repeats no news."""

from collections.abc import Iterator
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.register.manuscripts import key_aliases, read_manuscripts, under_present_keys
from elsewhere.store import facts
from elsewhere.store.home import Home
from elsewhere.store.schemas.facts import CHANGE_LOG
from elsewhere.store.schemas.tracking import CHANGES
from elsewhere.store.table import Row, among

_STATE = ["status", "doi", "preprint_doi", "flags"]
_COMPARED = ["manuscript_key", *_STATE]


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


def _last_told(log: pa.Table) -> pa.Table:
    """The outcome that each manuscript's latest change left, for those that are still tracked."""
    log = log.sort_by("stamp")
    is_last = ~log["manuscript_key"].to_pandas().duplicated(keep="last").to_numpy()
    states = log.filter(pa.array(is_last, pa.bool_())).filter(pc.field("new_status").is_valid())
    return states.select(["manuscript_key", *(f"new_{name}" for name in _STATE)]).rename_columns(_COMPARED)


def _differing(before: pa.Table, after: pa.Table) -> tuple[dict[str, Row], dict[str, Row]]:
    """Most rows are alike, and only the others are worth turning into Python objects."""
    both = pa.concat_tables([before, after])
    differs = ~both.to_pandas().duplicated(keep=False).to_numpy()
    old, new = (
        {row["manuscript_key"]: row for row in both[part].filter(pa.array(differs[part], pa.bool_())).to_pylist()}
        for part in (slice(0, len(before)), slice(len(before), None))
    )
    return old, new


def record_changes(home: Home, outcomes: pa.Table, about: Row) -> pa.Table:
    """Append what has changed since the last time, and return the whole history of the register's manuscripts."""
    log = facts.read(home, CHANGE_LOG)
    manuscripts = read_manuscripts(home, ["manuscript_key", "manuscript_id", "journal", "other_keys"])
    old_rows, new_rows = _differing(_last_told(log), outcomes.select(_COMPARED))
    keys = list(old_rows | new_rows)
    names = among(manuscripts, "manuscript_key", keys).drop_columns("other_keys").to_pylist()
    named, rows = {row["manuscript_key"]: row for row in names}, []
    for key in keys:
        old, new = old_rows.get(key, {}), new_rows.get(key, {})
        row = {**about, "manuscript_key": key, **named.get(key, {}), "old_status": old.get("status")}
        row |= {f"new_{name}": new.get(name) for name in _STATE}
        # One that was withdrawn, or turned out to be another, has lost nothing.
        differences = list(_differences(old, new)) if key in named else []
        rows += [row | difference for difference in differences or [{}]]
    facts.append(home, CHANGE_LOG, added := CHANGE_LOG.build(rows))
    told = pa.concat_tables(CHANGES.conformed(part) for part in (log, added)).filter(pc.field("change").is_valid())
    told = under_present_keys(told, key_aliases(manuscripts))
    return among(told, "manuscript_key", manuscripts["manuscript_key"]).sort_by("run")
