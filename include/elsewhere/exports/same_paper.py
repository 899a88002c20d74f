"""Decides whether two rows, of one export or of two, tell of the same submission.

No field settles it alone: ids are reused, titles are edited, and authors and dates are corrected. The first functions
compare one field each, and the last ones weigh them together.
"""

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
_CHARACTERS_PER_SLIP = 12
_MOST_SLIPS = 3
_LEAST_SIMILARITY = 80  # out of 100, between titles that share few words
_LONGEST_REVISION = timedelta(days=730)
_comparable = lru_cache(maxsize=4096)(comparable)


def is_same_title(a: str, b: str) -> bool:
    """Tells whether two titles differ by no more than typing slips. Another numeral is another part of a series."""
    if a == b:
        return True
    ours = _comparable(a)
    theirs = _comparable(b)
    allowed_slips = min(len(ours) // _CHARACTERS_PER_SLIP, _MOST_SLIPS)
    return OSA.distance(ours, theirs) <= allowed_slips and _NUMERAL.findall(ours) == _NUMERAL.findall(theirs)


def _terms_of(title: str) -> set[str]:
    return set(terms(_comparable(title).split()))


def are_titles_alike(a: str, b: str) -> bool:
    """Tells whether one title could be an edit of the other: half the shorter one's terms remain, or most letters."""
    if is_same_title(a, b):
        return True
    ours = _terms_of(a)
    theirs = _terms_of(b)
    fewest = min(len(ours), len(theirs))
    if fewest and 2 * len(ours & theirs) >= fewest:
        return True
    return fuzz.ratio(a.lower(), b.lower()) >= _LEAST_SIMILARITY


def compare_teams(a: Manuscript, b: Manuscript) -> Agreement:
    """Compares two rows' authors. They are the same team if at least half of the shorter list is in the longer.

    Two lists that each leave authors out may name different members of one team, so those never count as different.
    """
    if not (a.authors and b.authors):
        return "unknown"
    if a.authors == b.authors:
        return "same"
    shorter, longer = sorted((a.authors, b.authors), key=len)
    keys_in_longer = {key for author in longer for key in comparable_name(author).keys}
    shared = sum(not keys_in_longer.isdisjoint(comparable_name(author).keys) for author in shorter)
    if 2 * shared >= len(shorter):
        return "same"
    return "different" if a.all_authors or b.all_authors else "unknown"


def compare_dates(a: date | None, b: date | None) -> Agreement:
    if not (a and b):
        return "unknown"
    return "same" if a == b else "different"


def shares_a_date(a: Manuscript, b: Manuscript) -> bool:
    return compare_dates(a.submitted, b.submitted) == "same" or compare_dates(a.decided, b.decided) == "same"


def dates_fit(a: Manuscript, b: Manuscript) -> bool:
    """Tells whether two rows' dates could be those of one submission.

    One date in common is enough, because the other may have been corrected or belong to a later step. With none in
    common, they fit only if a missing date leaves room.
    """
    if shares_a_date(a, b):
        return True
    if a.submitted and b.submitted:
        return False
    return "open" in (a.decision, b.decision) or compare_dates(a.decided, b.decided) == "unknown"


def is_revision_of(later: Manuscript, earlier: Manuscript) -> bool:
    """Tells whether `later` has a higher revision, and came within the time that revising can take."""
    if later.revision <= earlier.revision:
        return False
    if not (later.submitted and earlier.submitted):
        return True
    last_chance = (earlier.decided or earlier.submitted) + _LONGEST_REVISION
    return earlier.submitted <= later.submitted <= last_chance


def fit_one_history(a: Manuscript, b: Manuscript) -> bool:
    """Tells whether two rows' dates could be those of one submission, or of a submission and its revision."""
    return dates_fit(a, b) or is_revision_of(a, b) or is_revision_of(b, a)


def resembles(a: Manuscript, b: Manuscript) -> bool:
    """Tells whether two rows have like titles and no sign of different teams. Ids and dates are not looked at."""
    return are_titles_alike(a.title, b.title) and compare_teams(a, b) != "different"


def _is_sent_after_closed(later: Manuscript, earlier: Manuscript) -> bool:
    if earlier.decision == "open" or not (earlier.submitted and later.submitted):
        return False
    return earlier.submitted < later.submitted


def is_retitled(a: Manuscript, b: Manuscript) -> bool:
    """Tells whether two rows with one id and unlike titles, perhaps of two journals, are one paper that was retitled.

    The team and the dates must agree. What a team sends after a paper that has its final decision is another paper.
    """
    if compare_teams(a, b) != "same" or not fit_one_history(a, b):
        return False
    is_next_paper = _is_sent_after_closed(a, b) or _is_sent_after_closed(b, a)
    return shares_a_date(a, b) or not is_next_paper


def is_same_under_one_id(a: Manuscript, b: Manuscript) -> bool:
    """Tells whether two rows with the same journal and id are one manuscript.

    They usually are, but ids are reused, and files that name no journal may come from two.
    """
    if not (a.title and b.title) or resembles(a, b):
        return True
    if is_same_title(a.title, b.title) and shares_a_date(a, b):  # the authors were corrected
        return True
    if not a.journal:
        return is_retitled(a, b)
    if is_revision_of(a, b) or is_revision_of(b, a):
        return True
    teams = compare_teams(a, b)
    if teams == "unknown":
        return compare_dates(a.submitted, b.submitted) == "same"
    return teams == "same"


def is_same_without_id(a: Manuscript, b: Manuscript) -> bool:
    """Tells whether two rows are one manuscript where they have no ids to compare.

    It takes title, team and dates together, because teams share titles, and one team may send two papers on one day.
    """
    if not dates_fit(a, b):
        return False
    teams = compare_teams(a, b)
    if teams == "different":
        return False
    submitted = compare_dates(a.submitted, b.submitted)
    if is_same_title(a.title, b.title):
        return teams == "same" or submitted != "different"
    # A title may be edited during review, between a row that is still open and one that is decided.
    only_one_is_open = (a.decision == "open") != (b.decision == "open")
    return only_one_is_open and teams == "same" and submitted == "same" and are_titles_alike(a.title, b.title)
