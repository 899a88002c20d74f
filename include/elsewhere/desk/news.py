"""Finds the changes to manuscripts' outcomes since a day or a moment."""

from collections import Counter
from datetime import UTC, date, datetime

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.desk.flags import dismissed_flags
from elsewhere.errors import InputError
from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.schemas.tracking import CHANGES
from elsewhere.store.table import among

CHANGE_NAMES = {
    "found": "Newly found",
    "flagged": "Newly flagged",
    "to_review": "New matches to check",
    "preprint_found": "Found as a preprint",
    "lost": "No longer matched",
    "unflagged": "No longer flagged",
}


def read_since(text: str) -> date:
    """Reads a day, such as 2026-01-31, or a moment in UTC, such as 2026-01-31T09:30:00."""
    try:
        if len(text) <= len("2026-01-31"):
            return date.fromisoformat(text)
        return datetime.fromisoformat(text).replace(tzinfo=UTC)
    except ValueError:
        raise InputError("Write the date like 2026-01-31.") from None


def since_text(since: date) -> str:
    """Writes a day or a moment as `read_since` reads it."""
    return since.replace(tzinfo=None).isoformat() if isinstance(since, datetime) else since.isoformat()


def _without_dismissed_flags(home: Home, changes: pa.Table) -> pa.Table:
    """Leaves out the raising of each flag that a person has since dismissed."""
    dismissed = [f"{key} {flag}" for key, flags in dismissed_flags(home).items() for flag in flags]
    if not dismissed:
        return changes
    names = pc.binary_join_element_wise(changes["manuscript_key"], changes["flag"], " ")
    is_dismissed = pc.and_(pc.equal(changes["change"], "flagged"), pc.is_in(names, value_set=pa.array(dismissed)))
    return changes.filter(pc.invert(is_dismissed))


def changes_since(home: Home, since: date) -> pa.Table:
    """Returns the news that came after a moment, or on or after a day."""
    changes = derived.read(home, CHANGES, ["run", "changed_on", "change", "manuscript_key", "flag"])
    if isinstance(since, datetime):
        # A run's stamp starts with its time, and the tilde sorts after whatever follows that.
        is_recent = pc.field("run") > f"{since:%Y%m%dT%H%M%S.%f}~"
    else:
        is_recent = pc.field("changed_on") >= since
    return _without_dismissed_flags(home, changes.filter(is_recent))


def count_changes(changes: pa.Table, manuscripts: pa.Table) -> Counter[str]:
    """Counts, for each kind of change, how many of these manuscripts have had it at least once."""
    relevant = among(changes, "manuscript_key", manuscripts["manuscript_key"])
    distinct = relevant.group_by(["change", "manuscript_key"]).aggregate([])
    return Counter({row["values"]: row["counts"] for row in distinct["change"].value_counts().to_pylist()})
