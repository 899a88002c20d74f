"""Several rows about one manuscript."""

import re
from dataclasses import replace
from datetime import date

from elsewhere.records import Manuscript

# "ABC-20-123.R1", "GIGA-D-22-00054R1", "ABC-123-R1". The serial number in "2021-R15" is no revision.
_REVISION = re.compile(r"(.+?)(?:\.R(\d{1,2})|(?<=\d)R(\d{1,2})|(?<=\d)[-_ ]R(\d))", re.I)
_CARRIED = ("authors", "editor", "article_type", "section", "abstract", "country")


def split_revision(identifier: str) -> tuple[str, int]:
    found = _REVISION.fullmatch(identifier)
    return (found[1], int(found[2] or found[3] or found[4])) if found else (identifier, 0)


def revisions_ahead(a: Manuscript, b: Manuscript) -> int:
    """Negative if the first is behind. A row without an id could be of any revision."""
    return a.revision - b.revision if all(one.has_id or one.revision for one in (a, b)) else 0


def place_in_history(version: Manuscript) -> tuple[int, date, date, bool]:
    """Sorts one export's rows for a manuscript, earliest first."""
    last_event = version.decided or version.submitted or date.min
    return version.revision, last_event, version.submitted or date.min, bool(version.decision_text)


def followed_by(earlier: Manuscript, later: Manuscript) -> Manuscript:
    """The first submission date, the last title and decision, and whatever only the earlier one knows."""
    merged = replace(
        later,
        submitted=min(filter(None, (earlier.submitted, later.submitted)), default=None),
        revision=max(earlier.revision, later.revision),
        first_revision=min(earlier.first_revision, later.first_revision),
        **{name: getattr(earlier, name) for name in _CARRIED if not getattr(later, name)},
    )
    if earlier.authors and (not later.authors or (earlier.all_authors and not later.all_authors)):
        merged = replace(merged, authors=earlier.authors, all_authors=earlier.all_authors)
    if earlier.decision == later.decision and revisions_ahead(later, earlier) <= 0:
        merged = replace(merged, decided=later.decided or earlier.decided, stage=later.stage or earlier.stage)
    return merged
