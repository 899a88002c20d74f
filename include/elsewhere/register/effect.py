"""Compares the register before and after an import, a withdrawal or a renaming, to tell the user what it did."""

from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.store.schemas.tracking import MANUSCRIPTS
from elsewhere.store.table import among, without

_COMPARED = [name for name in MANUSCRIPTS.schema.names if name not in ("imported_on", "author_details")]
_COMPARED += ["abstract_key"]


@dataclass(frozen=True)
class Effect:
    """The numbers of manuscripts that a change to the register concerns."""

    changed: int = 0  # new or different, whether or not they are tracked
    added: int = 0  # tracked now, and not before
    updated: int = 0  # tracked before and now, and different
    stopped: int = 0  # tracked before, and not now
    erased: int = 0  # left out of an import because they were erased earlier

    def __str__(self) -> str:
        text = f"{self.added:,} new, {self.updated:,} changed, {self.stopped:,} no longer tracked"
        if self.erased:
            text += f", {self.erased:,} erased earlier and left out"
        return text


def _is_unmatched(before: pa.Table, after: pa.Table) -> pa.Array:
    """Tells for each row of `before`, and then for each of `after`, whether the other table lacks an equal row."""
    both = pa.concat_tables([before.select(_COMPARED), after.select(_COMPARED)])
    is_matched = both.to_pandas(date_as_object=False).duplicated(keep=False)
    return pa.array(~is_matched.to_numpy(), pa.bool_())


def differing(before: pa.Table, after: pa.Table) -> pa.Table:
    """Returns the column `journal` of the rows that are in only one of the two registers."""
    journals = pa.concat_tables([before.select(["journal"]), after.select(["journal"])])
    return journals.filter(_is_unmatched(before, after))


def effect_of(before: pa.Table, after: pa.Table, tracked: list[str]) -> Effect:
    """Counts the differences between two registers. `tracked` lists the decisions whose manuscripts are tracked."""
    columns = ["manuscript_key", "decision"]
    is_changed = _is_unmatched(before, after)[len(before) :]
    changed = after.select(columns).filter(is_changed)
    tracked_and_changed = among(changed, "decision", tracked)
    tracked_before = among(before.select(columns), "decision", tracked)
    tracked_now = among(after.select(columns), "decision", tracked)

    added = without(tracked_now, "manuscript_key", tracked_before["manuscript_key"])
    gone = without(tracked_before, "manuscript_key", tracked_now["manuscript_key"])
    # A manuscript that turned out to be another is still tracked, under that one's key.
    stopped = without(gone, "manuscript_key", pc.list_flatten(after["other_keys"]))
    return Effect(
        changed=len(changed),
        added=len(added),
        updated=len(tracked_and_changed) - len(added),
        stopped=len(stopped),
    )
