"""Implements three published methods of matching, from their descriptions, to measure Elsewhere against.

Each chooses among the results of our own search.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from rapidfuzz import fuzz
from sklearn.linear_model import LogisticRegression

from elsewhere.matching.timing import published_on
from elsewhere.records import Author, Manuscript, Work
from elsewhere.text.titles import fold

ARTICLE_TYPES = ("journal-article", "proceedings-article")

# Fitted on the benchmark's training part; `benchmarks/fit_shipped_model.py` prints them.
SAGE_WEIGHTS = [15.57, 3.59, 3.28, -17.4]
_OPENAPC_ACCEPTS_ABOVE = 0.9
_OPENAPC_ASKS_ABOVE = 0.8
_CROSSREF_ACCEPTS_AT = 0.87
_CROSSREF_TIMELY_YEARS = range(-1, 4)  # after the submission


class Prediction(NamedTuple):
    status: str
    doi: str


Method = Callable[[Manuscript, list[Work]], Prediction]
_NOT_FOUND = Prediction("not_found", "")


def title_ratio(manuscript: Manuscript, work: Work) -> float:
    return fuzz.ratio(manuscript.title.lower(), work.title.lower()) / 100


def _short_names(authors: tuple[Author, ...]) -> set[str]:
    return {fold(f"{author.given[:1]} {author.family}") for author in authors}


def author_agreement(manuscript: Manuscript, work: Work) -> tuple[bool, bool]:
    """Returns whether any of our authors is on the work, and whether all are, by initial and family name."""
    ours = _short_names(manuscript.authors)
    theirs = _short_names(work.authors)
    return bool(ours & theirs), bool(ours) and ours <= theirs


def _best(score: Callable[[Manuscript, Work], float], manuscript: Manuscript, works: list[Work]) -> tuple[float, str]:
    """Returns the highest score among the works, with that work's DOI."""
    return max(((score(manuscript, work), work.doi) for work in works), default=(0.0, ""))


def openapc(manuscript: Manuscript, works: list[Work]) -> Prediction:
    """Predicts by the edit ratio of the titles alone."""
    ratio, doi = _best(title_ratio, manuscript, works)
    if ratio > _OPENAPC_ACCEPTS_ABOVE:
        return Prediction("published", doi)
    if ratio > _OPENAPC_ASKS_ABOVE:
        return Prediction("review", doi)
    return _NOT_FOUND


def _crossref_score(manuscript: Manuscript, work: Work) -> float:
    word_ratio = fuzz.token_set_ratio(manuscript.title.lower(), work.title.lower()) / 100
    title_score = (word_ratio + title_ratio(manuscript, work)) / 2

    ours = _short_names(manuscript.authors)
    theirs = _short_names(work.authors)
    author_score = 2 * len(ours & theirs) / max(len(ours) + len(theirs), 1)

    start = manuscript.submitted or manuscript.decided
    year = published_on(work)[:4]
    is_timely = bool(start and year and int(year) - start.year in _CROSSREF_TIMELY_YEARS)
    return (title_score + author_score + is_timely) / 3


def crossref(manuscript: Manuscript, works: list[Work]) -> Prediction:
    """Predicts by the mean of three scores: for the title, the authors and the year."""
    score, doi = _best(_crossref_score, manuscript, works)
    return Prediction("published", doi) if score >= _CROSSREF_ACCEPTS_AT else _NOT_FOUND


def sage_features(manuscript: Manuscript, work: Work) -> list[float]:
    return [title_ratio(manuscript, work), *author_agreement(manuscript, work)]


def fit_sage(features: list[list[float]], labels: list[bool]) -> list[float]:
    """Fits SAGE's regression, and returns the three weights and the intercept, as `SAGE_WEIGHTS` holds them."""
    regression = LogisticRegression(C=100).fit(features, labels)
    return [round(float(number), 2) for number in (*regression.coef_[0], regression.intercept_[0])]


def _sage_logit(manuscript: Manuscript, work: Work) -> float:
    return float(np.dot(SAGE_WEIGHTS, [*sage_features(manuscript, work), 1]))


def sage(manuscript: Manuscript, works: list[Work]) -> Prediction:
    """Predicts by a logistic regression on the titles' edit ratio and the authors' agreement."""
    logit, doi = _best(_sage_logit, manuscript, works)
    return Prediction("published", doi) if logit > 0 else _NOT_FOUND


PEERS: dict[str, Method] = {"SAGE's paper": sage, "Crossref's rule": crossref, "OpenAPC's rule": openapc}
