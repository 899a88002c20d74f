"""Three published methods, written from their descriptions. Each chooses among the results of our own search."""

from collections.abc import Callable

import numpy as np
from rapidfuzz import fuzz
from sklearn.linear_model import LogisticRegression

from elsewhere.matching.timing import published_on
from elsewhere.records import Author, Manuscript, Work
from elsewhere.text.titles import fold

Prediction = tuple[str, str]  # status and DOI
Method = Callable[[Manuscript, list[Work]], Prediction]
ARTICLE_TYPES = ("journal-article", "proceedings-article")


def title_ratio(manuscript: Manuscript, work: Work) -> float:
    return fuzz.ratio(manuscript.title.lower(), work.title.lower()) / 100


def _short_names(authors: tuple[Author, ...]) -> set[str]:
    return {fold(f"{author.given[:1]} {author.family}") for author in authors}


def author_agreement(manuscript: Manuscript, work: Work) -> tuple[bool, bool]:
    """Whether one of the manuscript's authors is on the work, and whether all are, by initial and family name."""
    ours, theirs = _short_names(manuscript.authors), _short_names(work.authors)
    return bool(ours & theirs), bool(ours) and ours <= theirs


def _best(scores: list[float], works: list[Work]) -> tuple[float, str]:
    return max(zip(scores, (work.doi for work in works), strict=True), default=(0.0, ""))


def openapc(manuscript: Manuscript, works: list[Work]) -> Prediction:
    ratio, doi = _best([title_ratio(manuscript, work) for work in works], works)
    return ("published", doi) if ratio > 0.9 else ("review", doi) if ratio > 0.8 else ("not_found", "")


def crossref(manuscript: Manuscript, works: list[Work]) -> Prediction:
    def mean_similarity(work: Work) -> float:
        ours, theirs = _short_names(manuscript.authors), _short_names(work.authors)
        start, year = manuscript.submitted or manuscript.decided, published_on(work)[:4]
        is_timely = bool(start and year and -1 <= int(year) - start.year <= 3)
        authors = 2 * len(ours & theirs) / max(len(ours) + len(theirs), 1)
        title = (
            fuzz.token_set_ratio(manuscript.title.lower(), work.title.lower()) / 200 + title_ratio(manuscript, work) / 2
        )
        return (title + authors + is_timely) / 3

    score, doi = _best(list(map(mean_similarity, works)), works)
    return ("published", doi) if score >= 0.87 else ("not_found", "")


def sage_features(manuscript: Manuscript, work: Work) -> list[float]:
    return [title_ratio(manuscript, work), *author_agreement(manuscript, work)]


def fit_sage(features: list[list[float]], labels: list[bool]) -> list[float]:
    """The three weights and the intercept, as `SAGE_WEIGHTS` holds them."""
    regression = LogisticRegression(C=100).fit(features, labels)
    return [round(float(number), 2) for number in (*regression.coef_[0], regression.intercept_[0])]


# Fitted on the benchmark's training part; `benchmarks/fit_shipped_model.py` prints them.
SAGE_WEIGHTS = [15.57, 3.59, 3.28, -17.4]


def sage(manuscript: Manuscript, works: list[Work]) -> Prediction:
    logit, doi = _best([float(np.dot(SAGE_WEIGHTS, [*sage_features(manuscript, work), 1])) for work in works], works)
    return ("published", doi) if logit > 0 else ("not_found", "")


PEERS: dict[str, Method] = {"SAGE's paper": sage, "Crossref's rule": crossref, "OpenAPC's rule": openapc}
