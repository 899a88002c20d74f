"""Checks a candidate against the journal and year of a reference whose DOI is being looked up.

Sheets abbreviate and mistype both, so they only choose among close candidates, or send one to review.
"""

from rapidfuzz import fuzz

from elsewhere.matching.features import Candidate
from elsewhere.matching.timing import published_on
from elsewhere.matching.titles import SAME_TITLE
from elsewhere.records import Manuscript, Work
from elsewhere.text.titles import STOP_WORDS, words

_SHORT_TITLE = 3  # words that carry meaning; other people use such a title too
_SAME_JOURNAL_NAME = 90  # edit ratio, out of 100
_TITLE_TIE = 0.02  # edit ratios that differ by no more are equally close
_WRONG_YEAR = 3  # years off, from which on a year is simply wrong


def _name_words(journal: str) -> list[str]:
    return [word for word in words(journal) if word not in STOP_WORDS]


def _is_same_journal(ours: str, theirs: str) -> bool:
    """Returns whether two names can be one journal's, like `J. Anim. Ecol.`, `JAE` and `Journal of Animal Ecology`."""
    short, long = sorted((_name_words(ours), _name_words(theirs)), key=len)
    is_abbreviation = len(short) == len(long) and all(
        a.startswith(b) or b.startswith(a) for a, b in zip(short, long, strict=True)
    )
    acronym = "".join(word[0] for word in long)
    return is_abbreviation or short == [acronym] or fuzz.ratio(" ".join(short), " ".join(long)) >= _SAME_JOURNAL_NAME


def _journal_fit(reference: Manuscript, work: Work) -> int:
    """Returns 1 for the same journal, -1 for another, and 0 if either side names none."""
    if not (reference.journal and work.journal):
        return 0
    return 1 if _is_same_journal(reference.journal, work.journal) else -1


def _years_off(reference: Manuscript, work: Work) -> int:
    period = published_on(work)
    if not (period and reference.submitted):
        return 0
    return abs(int(period[:4]) - reference.submitted.year)


def best_fitting(reference: Manuscript, candidates: list[Candidate]) -> list[Candidate]:
    """Drops each candidate for which another, as close in title and team, has a better journal or else year."""

    def fit(candidate: Candidate) -> tuple[int, int]:
        years_off = min(_years_off(reference, candidate.work), _WRONG_YEAR)
        return _journal_fit(reference, candidate.work), -years_off

    def outdoes(a: Candidate, b: Candidate) -> bool:
        is_title_as_close = a.features["title_ratio"] >= b.features["title_ratio"] - _TITLE_TIE
        is_team_as_close = a.authors.share >= b.authors.share
        return a.kind == b.kind and is_title_as_close and is_team_as_close and fit(a) > fit(b)

    return [one for one in candidates if not any(outdoes(other, one) for other in candidates)]


def misfit(reference: Manuscript, candidate: Candidate) -> str:
    """Returns why the reference's year or journal casts doubt on the candidate, or "" if neither does."""
    if _years_off(reference, candidate.work) >= _WRONG_YEAR:
        return "it appeared in another year"
    is_long_title = len(candidate.title.weights) > _SHORT_TITLE
    is_same_long_title = is_long_title and candidate.features["title_ratio"] >= SAME_TITLE
    if candidate.authors.pairs or is_same_long_title:  # either outweighs the journal's name
        return ""
    return "it is in another journal" if _journal_fit(reference, candidate.work) < 0 else ""
