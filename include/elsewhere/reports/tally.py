"""Writes the summary that closes a run in the terminal."""

from collections import Counter

import pyarrow as pa

from elsewhere.records import STATUSES

STATUS_NAMES = {
    "published": "Published",
    "review": "Likely match, waiting for a person",
    "preprint_only": "Only a preprint",
    "not_found": "Not found",
    "pending": "Not searched yet, or not in full",
}
STATUS_LABELS = dict(
    zip(STATUSES, ("Published", "Match to check", "Preprint only", "Not found", "Pending"), strict=True)
)
STAGE_NAMES = {"desk": "Desk rejection", "reviewed": "After peer review"}
MOVE_NAMES = {"up": "Higher standing", "level": "Like standing", "down": "Lower standing"}
FLAG_NAMES = {
    "retracted": "Retracted",
    "withdrawn": "Withdrawn by the publisher",
    "dual_submission": "Appeared elsewhere while under review",
    "published_before_submission": "Published before it was submitted",
    "under_review_elsewhere": "Under review elsewhere at the same time",
    "in_house": "Kept in house",
    "simultaneous": "With two of your journals at once",
}


def tally(outcomes: pa.Table) -> str:
    """Returns a line with the count of each status, and one that counts the flags if there are any."""
    statuses = Counter(outcomes["status"].to_pylist())
    flags = Counter(flag for raised in outcomes["flags"].drop_null().to_pylist() for flag in raised.split())
    lines = [f"{statuses[status]:8,}  {status:14} {STATUS_NAMES[status]}" for status in STATUSES]
    if flags:
        lines.append("Flags: " + ", ".join(f"{count:,} {flag}" for flag, count in sorted(flags.items())))
    return "\n".join(lines)
