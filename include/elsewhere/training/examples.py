"""Makes the examples that a model learns from: a row of features and a label for each manuscript and candidate.

The rows hold no title, name or abstract.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any

from rapidfuzz import fuzz

from elsewhere.matching.certainty import is_ruled_out
from elsewhere.matching.features import NAMES, Candidate, compare
from elsewhere.records import Author, Manuscript, Work, digest
from elsewhere.text.titles import comparable

FOLDS = 5
BASE = "base"  # the origin of the examples that are shipped with the release
UNPUBLISHED_SHARE = 0.35  # of training manuscripts, shown without their published version
# A view is a manuscript as an export might give it, complete or with parts missing. Each has its weight in training.
EXPORT_VIEWS = {"full": 1.0, "no_authors": 0.6, "first_author": 0.3, "family_names": 0.2, "title_only": 0.3}
ARTIFICIAL_DATES = "artificial_dates"  # complete, from a benchmark whose dates were made up
VIEWS = EXPORT_VIEWS | {ARTIFICIAL_DATES: 1.0}
_GROUP_LENGTH = 12  # hexadecimal digits
_RETITLED_BELOW = 70  # edit ratio, out of 100


def group_of(title: str) -> str:
    """Names a manuscript by its title, so that it falls into the same fold from whichever source it comes."""
    return digest(comparable(title))[:_GROUP_LENGTH]


def fold_of(group: str) -> int:
    return int(group, 16) % FOLDS


def is_retitled(title: str, work: Work) -> bool:
    return fuzz.ratio(comparable(title), comparable(work.full_title)) < _RETITLED_BELOW


def seen_as(manuscript: Manuscript, view: str) -> Manuscript:
    """Returns the manuscript without what an export of this view would lack."""
    if view == "first_author":
        return replace(manuscript, authors=manuscript.authors[:1], all_authors=False)
    if view == "family_names":
        return replace(manuscript, authors=tuple(Author(author.family) for author in manuscript.authors))
    if view == "title_only":
        return replace(manuscript, authors=(), submitted=None, decided=None)
    if view == "no_authors":
        return replace(manuscript, authors=())
    return manuscript


def is_learnable(candidate: Candidate, right: Collection[str]) -> bool:
    """Returns whether the candidate is the published version, or an article that might pass for it.

    A preprint is neither right nor wrong, and the model is never asked about what the rules exclude.
    """
    return candidate.work.doi in right or (candidate.kind == "article" and not is_ruled_out(candidate))


def example_row(candidate: Candidate, label: bool) -> dict[str, Any]:
    features = {name: candidate.features.get(name) for name in NAMES}
    return {"doi": candidate.work.doi, "label": label, **features}


def example_rows(
    manuscript: Manuscript, works: list[Work], right: Collection[str], view: str
) -> Iterator[dict[str, Any]]:
    """Yields an example for each learnable work. `right` holds the DOIs of the published version."""
    candidates = compare(seen_as(manuscript, view), works)
    published = [c.work for c in candidates if c.work.doi in right]
    retitled = bool(published) and all(is_retitled(manuscript.title, work) for work in published)
    about = {"group": group_of(manuscript.title), "view": view, "retitled": retitled}
    for candidate in candidates:
        if is_learnable(candidate, right):
            yield about | example_row(candidate, label=candidate.work.doi in right)
