"""Gives the words that people are shown for statuses, stages, moves, flags and their states."""

from elsewhere.records import STATUSES

# A status has a full name, for summaries, and a short label, for charts and columns.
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


def states_in_words(counts: dict[str, int]) -> str:
    """Writes the counts of flags by state, such as "4 open, 0 checked, 1 dismissed, 0 confirmed"."""
    return ", ".join(f"{count:,} {state}" for state, count in counts.items())
