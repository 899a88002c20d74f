"""Whether two rows, of one export or of two, tell of the same submission."""

import re
from datetime import date, timedelta
from functools import lru_cache
from typing import Literal

from rapidfuzz import fuzz
from rapidfuzz.distance import OSA

from elsewhere.records import Manuscript
from elsewhere.text.names import comparable_name
from elsewhere.text.titles import comparable, terms

Agreement = Literal["same", "different", "unknown"]
_NUMERAL = re.compile(r"\b(?:\d+|[ivx]{1,4})\b")
_LONGEST_REVISION = timedelta(days=730)
_comparable = lru_cache(maxsize=4096)(comparable)


def is_same_title(a: str, b: str) -> bool:
    """Up to a slip of the keyboard. Another number is another part of a series."""
    if a == b:
        return True
    ours, theirs = _comparable(a), _comparable(b)
    slips = min(len(ours) // 12, 3)
    return OSA.distance(ours, theirs) <= slips and _NUMERAL.findall(ours) == _NUMERAL.findall(theirs)


def are_titles_alike(a: str, b: str) -> bool:
    """As one title is after some editing."""
    if is_same_title(a, b):
        return True
    ours, theirs = (set(terms(_comparable(title).split())) for title in (a, b))
    return 2 * len(ours & theirs) >= min(len(ours), len(theirs)) > 0 or fuzz.ratio(a.lower(), b.lower()) >= 80


def compare_teams(a: Manuscript, b: Manuscript) -> Agreement:
    """Two lists that each leave authors out may name different members of one team."""
    if not (a.authors and b.authors):
        return "unknown"
    if a.authors == b.authors:
        return "same"
    ours, theirs = sorted(([comparable_name(author) for author in one.authors] for one in (a, b)), key=len)
    known = {key for name in theirs for key in name.keys}
    shared = sum(not known.isdisjoint(name.keys) for name in ours)
    if 2 * shared >= len(ours):
        return "same"
    return "different" if a.all_authors or b.all_authors else "unknown"


def compare_dates(a: date | None, b: date | None) -> Agreement:
    return "unknown" if not (a and b) else "same" if a == b else "different"


def shares_a_date(a: Manuscript, b: Manuscript) -> bool:
    return "same" in (compare_dates(a.submitted, b.submitted), compare_dates(a.decided, b.decided))


def dates_fit(a: Manuscript, b: Manuscript) -> bool:
    """One date may have been corrected, or belong to a later step. Another submission has both different."""
    if shares_a_date(a, b):
        return True
    if a.submitted and b.submitted:
        return False
    return "open" in (a.decision, b.decision) or compare_dates(a.decided, b.decided) == "unknown"


def is_revision_of(later: Manuscript, earlier: Manuscript) -> bool:
    if later.revision <= earlier.revision:
        return False
    if not (later.submitted and earlier.submitted):
        return True
    return earlier.submitted <= later.submitted <= (earlier.decided or earlier.submitted) + _LONGEST_REVISION


def fit_one_history(a: Manuscript, b: Manuscript) -> bool:
    return dates_fit(a, b) or is_revision_of(a, b) or is_revision_of(b, a)


def resembles(a: Manuscript, b: Manuscript) -> bool:
    """By title and team alone."""
    return are_titles_alike(a.title, b.title) and compare_teams(a, b) != "different"


def is_retitled(a: Manuscript, b: Manuscript) -> bool:
    """For unlike titles under one id, perhaps in two journals. What is sent after a final decision is another paper."""
    is_sent_after = any(
        x.decision != "open" and x.submitted and y.submitted and x.submitted < y.submitted for x, y in ((a, b), (b, a))
    )
    return compare_teams(a, b) == "same" and fit_one_history(a, b) and (shares_a_date(a, b) or not is_sent_after)


def is_same_under_one_id(a: Manuscript, b: Manuscript) -> bool:
    """For rows with one journal and one id. Ids are reused, and files that name no journal may come from two."""
    if not (a.title and b.title) or resembles(a, b):
        return True
    if is_same_title(a.title, b.title) and shares_a_date(a, b):  # the authors were corrected
        return True
    if not a.journal:
        return is_retitled(a, b)
    if is_revision_of(a, b) or is_revision_of(b, a):
        return True
    return compare_teams(a, b) == "same" or (
        compare_teams(a, b) == "unknown" and compare_dates(a.submitted, b.submitted) == "same"
    )


def is_same_without_id(a: Manuscript, b: Manuscript) -> bool:
    """Title, team and dates together: teams share titles, and one team sends two papers on one day."""
    if not dates_fit(a, b) or compare_teams(a, b) == "different":
        return False
    if is_same_title(a.title, b.title):
        return compare_teams(a, b) == "same" or compare_dates(a.submitted, b.submitted) != "different"
    was_edited_in_review = (a.decision == "open") != (b.decision == "open") and are_titles_alike(a.title, b.title)
    return was_edited_in_review and compare_teams(a, b) == "same" and compare_dates(a.submitted, b.submitted) == "same"
