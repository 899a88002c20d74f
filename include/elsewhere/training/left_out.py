"""Makes examples of sister papers without a label: a published paper is left out, and compared with its team's others.

Whatever is left is another paper, so every pair is a wrong one. No model is asked which pairs to keep, so none can
learn its own opinions back.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import cycle
from typing import Any, NamedTuple

import pandas as pd

from elsewhere.matching.features import TIMELY, Candidate, compare
from elsewhere.matching.kinds import kind_of
from elsewhere.matching.shortlist import shortlist
from elsewhere.matching.titles import SAME_TITLE, title_of
from elsewhere.records import Author, Manuscript, Work
from elsewhere.text.names import comparable_name
from elsewhere.training.examples import EXPORT_VIEWS, example_row, group_of, is_learnable, seen_as

# The papers of one source together weigh as much as this many manuscripts at most. They have no right pairs to balance
# them, so with more weight a model learns to distrust their whole field, and misses its retitled papers.
WEIGHT_OF_A_SOURCE = 200
_POORER_VIEWS = [view for view in EXPORT_VIEWS if view != "full"]
_MOST_AUTHORS = 30  # of one paper, by whom its team's others are looked for
_MOST_RESULTS = 60  # papers with the most authors in common, from which the shortlist is made
_SHORTEST_TITLE = 5  # words; a shorter one is mostly a column's or an editorial's
_SAME_ABSTRACT = 0.8  # share of four-word runs
# The likeness from which a pair has something to teach. The rest would double the time that a training takes.
_CLOSE = 0.55
_CLOSE_WITHOUT_AUTHORS = 0.35


class LeftOut(NamedTuple):
    """A paper as if it were a manuscript, with the works that might be taken for it. Its own record is not there."""

    manuscript: Manuscript
    others: list[Work]


def _person(author: Author) -> tuple[str, str]:
    name = comparable_name(author)
    return name.family, name.given[0][0] if name.given else ""


def _people(paper: Work | Manuscript) -> set[tuple[str, str]]:
    """Returns the family name and the first initial of each author."""
    return set(map(_person, paper.authors[:_MOST_AUTHORS]))


def _is_journal_paper(work: Work) -> bool:
    """Returns whether it is a research paper in a journal. A conference paper may be the early version of one."""
    title = title_of(work.full_title)
    is_intact = not (work.retracted or work.withdrawn or work.is_notice)  # or it may have been published again
    is_article = work.type == "journal-article" and kind_of(work, title_of("")) == "article"
    return is_article and is_intact and bool(work.authors) and len(title.words) >= _SHORTEST_TITLE


def _are_declared_versions(a: Work, b: Work) -> bool:
    return a.doi in (*b.twins, *b.version_of) or b.doi in (*a.twins, *a.version_of)


def others_by_team(manuscript: Manuscript, works: list[Work]) -> list[Work]:
    """Returns the journal papers among these works that any of the manuscript's authors wrote."""
    team = _people(manuscript)
    return [work for work in works if not team.isdisjoint(_people(work)) and _is_journal_paper(work)]


def leave_each_out(works: Iterable[Work]) -> Iterator[LeftOut]:
    """Yields each journal paper that has sisters among these works, in an order that is fixed and as good as random."""
    papers = sorted(filter(_is_journal_paper, works), key=lambda paper: (group_of(paper.full_title), paper.doi))
    places_by_person = defaultdict(list)
    for place, paper in enumerate(papers):
        for person in _people(paper):
            places_by_person[person].append(place)

    for place, paper in enumerate(papers):
        shared_authors = Counter(other for person in sorted(_people(paper)) for other in places_by_person[person])
        del shared_authors[place]
        by_team = [papers[other] for other, _ in shared_authors.most_common(_MOST_RESULTS)]
        manuscript = Manuscript(paper.doi, paper.full_title, paper.authors, abstract=paper.abstract)
        if others := shortlist(manuscript, [other for other in by_team if not _are_declared_versions(paper, other)]):
            yield LeftOut(manuscript, others)


def _may_be_same_paper(candidate: Candidate) -> bool:
    """Returns whether the work may be a second record of the left-out paper, such as a reprint."""
    features = candidate.features
    is_same_title = features["title_ratio"] >= SAME_TITLE and not (candidate.conflict or features["codes_replaced"])
    is_same_abstract = features.get("abstract_runs", 0) >= _SAME_ABSTRACT and not features["abstract_swaps"]
    return is_same_title or is_same_abstract


def _is_close(candidate: Candidate) -> bool:
    features = candidate.features
    likeness = features["words_kept"] + candidate.authors.share / 2 + features.get("abstract_cosine", 0)
    return likeness >= (_CLOSE if candidate.authors.comparable else _CLOSE_WITHOUT_AUTHORS)


def _rows(paper: LeftOut, view: str, weight: float) -> Iterator[dict[str, Any]]:
    about = {"group": group_of(paper.manuscript.title), "view": view, "retitled": False, "weight": weight}
    # When the paper was submitted is not known, so each of its sisters counts as late enough to be taken for it.
    dates = {"years_later": None, "timeliness": None if view == "title_only" else TIMELY}
    for candidate in compare(seen_as(paper.manuscript, view), paper.others):
        if is_learnable(candidate, right=()) and _is_close(candidate) and not _may_be_same_paper(candidate):
            yield about | example_row(candidate, label=False) | dates


def left_out_examples(papers: list[LeftOut]) -> pd.DataFrame:
    """Returns the wrong pairs of the papers from one source, such as a corpus or a home.

    Each paper is also seen in one of the poorer views, in turn. Otherwise a model would learn that an export with
    fewer authors is safe from sisters.
    """
    weight = min(1.0, WEIGHT_OF_A_SOURCE / max(len(papers), 1))
    rows: list[dict[str, Any]] = []
    for paper, poorer_view in zip(papers, cycle(_POORER_VIEWS)):
        rows += _rows(paper, "full", weight)
        rows += _rows(paper, poorer_view, weight * len(_POORER_VIEWS))
    return pd.DataFrame(rows).assign(left_out=True)
