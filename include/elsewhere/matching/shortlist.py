"""Chooses, cheaply, the search results that are worth storing and scoring.

The choice is generous and asks no model, so that any later model can score the same stored works.
"""

from collections import Counter
from typing import NamedTuple

from elsewhere.matching.abstracts import cosine
from elsewhere.matching.kinds import kind_of
from elsewhere.matching.titles import Title, ratio, title_of, work_title
from elsewhere.records import Manuscript, Work
from elsewhere.text.names import comparable_name, family_words

# A work is listed for its title, for its share of the manuscript's authors, or for some of each.
_TITLE_SUFFICES = 0.45
_TITLE_SUFFICES_WITHOUT_AUTHORS = 0.25
_TEAM_SUFFICES = 0.6
_SUM_SUFFICES = 0.45
_LIKE_ABSTRACT = 0.5  # the cosine above which the abstracts' likeness can stand in for the titles'

_PLACES = 10
_PLACES_WITH_AUTHORS = 5  # past the fifth, only a close title is ever the paper
_CLOSE_TITLE = 0.7

_MOST_AUTHORS = 100
_MOST_GIVEN_NAMES = 30


class _Entry(NamedTuple):
    work: Work
    likeness: float  # of the titles, or of the abstracts where that stands in
    merit: float  # what the list is ordered by


def name_keys(manuscript: Manuscript) -> set[str]:
    """Returns the words to look for in a work's family names, to tell which of its authors may be the manuscript's.

    Given names are among them, because records sometimes swap the two parts of a name.
    """
    keys = {key for author in manuscript.authors for key in comparable_name(author).keys}
    for author in manuscript.authors[:_MOST_GIVEN_NAMES]:
        if len(author.given) > 2:
            keys.add("".join(comparable_name(author).given))
    return keys


def title_likeness(ours: Title, theirs: Title) -> float:
    """Returns how alike two titles are, from 0 to 1, by their words or their letters, whichever agree better."""
    shared_weight = sum([weight for term, weight in ours.weights.items() if term in theirs.weights])
    by_words = 2 * shared_weight / (ours.weight + theirs.weight or 1)
    by_letters = 2 * ratio(ours, theirs) - 1  # unrelated titles have a ratio of up to a half
    return max(by_words, by_letters)


def _team_share(manuscript: Manuscript, known: int) -> float:
    if not known:
        return 0
    team_size = min(len(manuscript.authors), _MOST_AUTHORS)
    return min(known / team_size, 1)


def is_worth_listing(manuscript: Manuscript, title: float, known: int, has_authors: bool) -> bool:
    """Returns whether a work is close enough to the manuscript to compete for a place on the shortlist.

    `title` is the likeness of the titles, `known` counts the work's authors who may be the manuscript's, and
    `has_authors` says whether the work names any.
    """
    can_compare_teams = manuscript.authors and has_authors
    if title >= (_TITLE_SUFFICES if can_compare_teams else _TITLE_SUFFICES_WITHOUT_AUTHORS):
        return True
    team = _team_share(manuscript, known)
    return team >= _TEAM_SUFFICES or (team > 0 and title + team > _SUM_SUFFICES)


def _ranked(manuscript: Manuscript, works: list[Work]) -> list[_Entry]:
    """Returns the works that are worth listing, the most promising first."""
    ours = title_of(manuscript.title)
    names = name_keys(manuscript)
    entries = []
    for work in works:
        likeness = title_likeness(ours, work_title(work, ours))
        known = sum([not names.isdisjoint(family_words(author.family)) for author in work.authors[:_MOST_AUTHORS]])
        if known and manuscript.abstract and work.abstract:  # it may have been retitled beyond recognition
            abstract_likeness = cosine(manuscript.abstract, work.abstract)
            if abstract_likeness > _LIKE_ABSTRACT:
                likeness = max(likeness, abstract_likeness)
        if is_worth_listing(manuscript, likeness, known, bool(work.authors)):
            merit = likeness + _team_share(manuscript, known) / 2
            entries.append(_Entry(work, likeness, merit))
    return sorted(entries, key=lambda entry: (-entry.merit, entry.work.doi))


def shortlist(manuscript: Manuscript, works: list[Work]) -> list[Work]:
    """Returns the few search results that could be the manuscript, the most promising first.

    Each kind of record has places of its own, so that many preprints or abstracts cannot crowd out the article.
    """
    usual_places = _PLACES_WITH_AUTHORS if manuscript.authors else _PLACES
    ours = title_of(manuscript.title)
    seen = Counter[tuple[str, bool]]()
    kept = []
    for entry in _ranked(manuscript, works):
        category = (kind_of(entry.work, ours), entry.work.is_notice)
        seen[category] += 1
        places = _PLACES if entry.likeness >= _CLOSE_TITLE else usual_places
        if seen[category] <= places:
            kept.append(entry.work)
    return kept
