"""Several rows, or several exports, about one manuscript."""

import re
from dataclasses import replace
from datetime import date

from elsewhere.records import Manuscript

# "ABC-20-123.R1", "GIGA-D-22-00054R1", "ABC-123-R1". The serial number in "2021-R15" is no revision.
_REVISION = re.compile(r"(.+?)(?:\.R(\d{1,2})|(?<=\d)R(\d{1,2})|(?<=\d)[-_ ]R(\d))", re.I)
_CARRIED = ("authors", "editor", "article_type", "section")


def split_revision(identifier: str) -> tuple[str, int]:
    found = _REVISION.fullmatch(identifier)
    return (found[1], int(found[2] or found[3] or found[4])) if found else (identifier, 0)


def sequence(version: Manuscript) -> tuple[int, date, date, bool]:
    """Sorts one export's rows for a manuscript, earliest first."""
    last_event = version.decided or version.submitted or date.min
    return version.revision, last_event, version.submitted or date.min, bool(version.decision_text)


def followed_by(earlier: Manuscript, later: Manuscript) -> Manuscript:
    """The first submission date, the last title and decision, and whatever only the earlier one knows."""
    merged = replace(
        later,
        submitted=min(filter(None, (earlier.submitted, later.submitted)), default=None),
        revision=max(earlier.revision, later.revision),
        **{name: getattr(earlier, name) for name in _CARRIED if not getattr(later, name)},
    )
    if earlier.authors and (not later.authors or (earlier.all_authors and not later.all_authors)):
        merged = replace(merged, authors=earlier.authors, all_authors=earlier.all_authors)
    if earlier.decision == later.decision and later.revision <= earlier.revision:
        merged = replace(merged, decided=later.decided or earlier.decided, stage=later.stage or earlier.stage)
    return merged


def updated(stored: Manuscript, imported: Manuscript) -> Manuscript:
    """The newer export wins, unless it plainly tells an earlier part of the story."""
    if stored.decided and imported.decided and stored.decided != imported.decided:
        is_correction = (imported.revision, imported.decision) == (stored.revision, stored.decision)
        is_older = imported.decided < stored.decided and imported.revision <= stored.revision and not is_correction
    elif imported.decision == "open":
        is_older = stored.decision != "open" and imported.revision <= stored.revision
        is_older = is_older and not (imported.submitted and stored.decided and imported.submitted > stored.decided)
    else:
        is_older = imported.revision < stored.revision and imported.decision != "accepted"
    if is_older:
        return followed_by(imported, stored)
    merged = followed_by(stored, imported)
    # The same revision with another date is a correction, such as a file read again in the right date order.
    if imported.revision == stored.revision == 0 and imported.submitted and imported.title == stored.title:
        merged = replace(merged, submitted=imported.submitted)
    return merged
