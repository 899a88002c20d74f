"""What an import, a withdrawal or a renaming does to the register."""

from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.store.schemas.tracking import MANUSCRIPTS
from elsewhere.store.table import among, without

_COMPARED = [name for name in MANUSCRIPTS.schema.names if name not in ("imported_on", "author_details")]
_COMPARED += ["abstract_key"]


@dataclass(frozen=True)
class Effect:
    changed: int = 0  # added or updated, whatever their decisions
    added: int = 0
    updated: int = 0
    stopped: int = 0
    erased: int = 0  # rows that were left out

    def __str__(self) -> str:
        said = f"{self.added:,} new, {self.updated:,} changed, {self.stopped:,} no longer tracked"
        return said + (f", {self.erased:,} erased earlier and left out" if self.erased else "")


def _is_alone(before: pa.Table, after: pa.Table) -> pa.Array:
    """For the rows of one and then of the other, whether the other lacks it."""
    both = pa.concat_tables([before.select(_COMPARED), after.select(_COMPARED)])
    return pa.array(~both.to_pandas(date_as_object=False).duplicated(keep=False).to_numpy(), pa.bool_())


def differing(before: pa.Table, after: pa.Table) -> pa.Table:
    """The journals of the rows that went, and of those that came."""
    return pa.concat_tables([before.select(["journal"]), after.select(["journal"])]).filter(_is_alone(before, after))


def effect_of(before: pa.Table, after: pa.Table, tracked: list[str]) -> Effect:
    changed = after.select(["manuscript_key", "decision"]).filter(_is_alone(before, after)[len(before) :])
    was, now = (among(rows.select(["manuscript_key", "decision"]), "decision", tracked) for rows in (before, after))
    added = len(without(now, "manuscript_key", was["manuscript_key"]))
    # One that turned out to be another is still tracked, under that one's key.
    merged = without(was, "manuscript_key", pc.list_flatten(after["other_keys"]))
    stopped = len(without(merged, "manuscript_key", now["manuscript_key"]))
    return Effect(len(changed), added, len(among(changed, "decision", tracked)) - added, stopped)
