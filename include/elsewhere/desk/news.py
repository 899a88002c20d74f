"""What has changed since a day or a moment."""

from collections import Counter
from datetime import UTC, date, datetime

import pyarrow as pa
import pyarrow.compute as pc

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
    """A day, or a moment in UTC."""
    try:
        return date.fromisoformat(text) if len(text) <= 10 else datetime.fromisoformat(text).replace(tzinfo=UTC)
    except ValueError:
        raise InputError("Write the date like 2026-01-31.") from None


def since_text(since: date) -> str:
    return since.replace(tzinfo=None).isoformat() if isinstance(since, datetime) else since.isoformat()


def changes_since(home: Home, since: date) -> pa.Table:
    changes = derived.read(home, CHANGES, ["run", "changed_on", "change", "manuscript_key"])
    if isinstance(since, datetime):
        return changes.filter(pc.field("run") > f"{since:%Y%m%dT%H%M%S.%f}~")  # the tilde sorts after any stamp's end
    return changes.filter(pc.field("changed_on") >= since)


def count_changes(changes: pa.Table, manuscripts: pa.Table) -> Counter[str]:
    """How many of these manuscripts have had each change."""
    pairs = among(changes, "manuscript_key", manuscripts["manuscript_key"]).group_by(["change", "manuscript_key"])
    return Counter({row["values"]: row["counts"] for row in pairs.aggregate([])["change"].value_counts().to_pylist()})
