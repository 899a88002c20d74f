"""What a reference's journal and year say of a candidate. Sheets abbreviate and mistype both, so they only advise."""

from rapidfuzz import fuzz

from elsewhere.matching.features import Candidate
from elsewhere.matching.timing import published_on
from elsewhere.records import Manuscript, Work
from elsewhere.text.titles import STOP_WORDS, words

_SHORT_TITLE = 3  # words that carry meaning; other people use such a title too


def _is_same_journal(ours: str, theirs: str) -> bool:
    """`J. Anim. Ecol.`, `JAE` and `Journal of Animal Ecology` are one."""
    short, long = sorted(([w for w in words(name) if w not in STOP_WORDS] for name in (ours, theirs)), key=len)
    if len(short) == len(long) and all(a.startswith(b) or b.startswith(a) for a, b in zip(short, long, strict=True)):
        return True
    return short == ["".join(word[0] for word in long)] or fuzz.ratio(" ".join(short), " ".join(long)) >= 90


def _journal_fit(reference: Manuscript, work: Work) -> int:
    if not (reference.journal and work.journal):
        return 0
    return 1 if _is_same_journal(reference.journal, work.journal) else -1


def _years_off(reference: Manuscript, work: Work) -> int:
    period = published_on(work)
    return abs(int(period[:4]) - reference.submitted.year) if period and reference.submitted else 0


def best_fitting(reference: Manuscript, candidates: list[Candidate]) -> list[Candidate]:
    """Of works with much the same title and team, those in the right journal, and then those of the right year."""

    def fit(candidate: Candidate) -> tuple[int, int]:
        return _journal_fit(reference, candidate.work), -min(_years_off(reference, candidate.work), 3)

    def outdoes(a: Candidate, b: Candidate) -> bool:
        is_as_close = a.features["title_ratio"] >= b.features["title_ratio"] - 0.02
        return is_as_close and a.kind == b.kind and a.authors.share >= b.authors.share and fit(a) > fit(b)

    return [one for one in candidates if not any(outdoes(other, one) for other in candidates)]


def misfit(reference: Manuscript, candidate: Candidate) -> str:
    if _years_off(reference, candidate.work) > 2:
        return "it appeared in another year"
    is_same_long_title = candidate.features["title_ratio"] >= 0.95 and len(candidate.title.weights) > _SHORT_TITLE
    is_plain = candidate.authors.pairs or is_same_long_title
    return "it is in another journal" if _journal_fit(reference, candidate.work) < 0 and not is_plain else ""
