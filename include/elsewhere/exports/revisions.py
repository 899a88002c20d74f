"""Reads the revision in a manuscript's id, and combines an earlier row about a manuscript with a later one."""

import re
from dataclasses import replace
from datetime import date

from elsewhere.records import Manuscript

# "ABC-20-123.R1", "GIGA-D-22-00054R1", "ABC-123-R1". The serial number in "2021-R15" is no revision.
_REVISION = re.compile(r"(.+?)(?:\.R(\d{1,2})|(?<=\d)R(\d{1,2})|(?<=\d)[-_ ]R(\d))", re.I)
# The fields that are taken from the earlier row where the later one leaves them blank.
_CARRIED = ("authors", "editor", "article_type", "section", "abstract", "country")


def split_revision(identifier: str) -> tuple[str, int]:
    """Returns an id without its revision, and the revision's number: `ABC-1.R2` gives `ABC-1` and 2."""
    found = _REVISION.fullmatch(identifier)
    if not found:
        return identifier, 0
    return found[1], int(found[2] or found[3] or found[4])


def _has_known_revision(row: Manuscript) -> bool:
    return row.has_id or row.revision > 0


def revisions_ahead(a: Manuscript, b: Manuscript) -> int:
    """Returns how many revisions `a` is ahead of `b`, which is negative if it is behind.

    The revision is read from the id, so a row without an id could be of any revision. The answer is then 0.
    """
    if _has_known_revision(a) and _has_known_revision(b):
        return a.revision - b.revision
    return 0


def place_in_history(row: Manuscript) -> tuple[int, date, date, bool]:
    """Returns the key that sorts one export's rows about a manuscript from earliest to latest."""
    submitted = row.submitted or date.min
    last_event = row.decided or submitted
    return row.revision, last_event, submitted, bool(row.decision_text)


def followed_by(earlier: Manuscript, later: Manuscript) -> Manuscript:
    """Returns the later row, with the first date of submission and with whatever only the earlier row knows."""
    submission_dates = [day for day in (earlier.submitted, later.submitted) if day]
    only_in_earlier = {name: getattr(earlier, name) for name in _CARRIED if not getattr(later, name)}
    merged = replace(
        later,
        submitted=min(submission_dates, default=None),
        revision=max(earlier.revision, later.revision),
        first_revision=min(earlier.first_revision, later.first_revision),
        **only_in_earlier,
    )
    later_names_fewer = not later.authors or (earlier.all_authors and not later.all_authors)
    if earlier.authors and later_names_fewer:
        merged = replace(merged, authors=earlier.authors, all_authors=earlier.all_authors)
    # A date or a stage belongs to one decision, and is never carried over to another.
    is_same_decision = earlier.decision == later.decision and revisions_ahead(later, earlier) <= 0
    if is_same_decision:
        merged = replace(merged, decided=later.decided or earlier.decided, stage=later.stage or earlier.stage)
    return merged
