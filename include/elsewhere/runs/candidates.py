"""Turns a search's results into the works that are stored and scored for a manuscript.

They are the shortlist, and the records that publishers have linked to it. No model is asked, so any can score them.
"""

from collections.abc import Iterable

from elsewhere.matching.kinds import is_preprint, kind_of
from elsewhere.matching.shortlist import shortlist
from elsewhere.matching.titles import Title, ratio, title_of, work_title
from elsewhere.records import Manuscript, Work
from elsewhere.services.source import ARTICLE_TYPES, PREPRINT_TYPES, ROWS, Source
from elsewhere.text.notices import announced_updates

CROWD = ROWS * 3 // 4  # so many versions of one preprint may have pushed its article out of the results
_VERSION_TITLE = 0.8  # the edit ratio above which a preprint counts towards the crowd
_WORTH_FOLLOWING = 0.25  # the share of the manuscript's title that a work must have, for its links to be followed
_MOST_LINKS = 3  # of one work


def _by_doi(works: Iterable[Work]) -> dict[str, Work]:
    return {work.doi: work for work in works}


def _other_versions(work: Work) -> tuple[str, ...]:
    """Returns the DOIs of an article's twins and other versions. A preprint's other versions would add nothing."""
    return work.twins if not work.version_of or is_preprint(work) else (*work.twins, *work.version_of)


def _linked_dois(manuscript: Manuscript, works: Iterable[Work]) -> list[str]:
    """Returns the DOIs that likely works name: a preprint's article, a notice's paper, an article's versions."""
    ours = title_of(manuscript.title)
    dois: list[str] = []
    for work in works:
        its_articles = work.preprint_of if work.preprint_of and is_preprint(work) else ()
        linked = [*its_articles, *announced_updates(work), *_other_versions(work)]
        if not linked:
            continue
        shared_terms = ours.found_in(work_title(work, ours))
        if sum(shared_terms.values()) > ours.weight * _WORTH_FOLLOWING:
            dois += linked[:_MOST_LINKS]
    return dois


def select_candidates(manuscript: Manuscript, results: list[Work]) -> list[Work]:
    """Returns the shortlist, and the other results that are linked to it in either direction."""
    selected = _by_doi(shortlist(manuscript, results))
    shortlisted = set(selected)
    pointed_at = _linked_dois(manuscript, selected.values())
    for work in results:
        points_at = [*work.preprints, *announced_updates(work), *_other_versions(work)]
        if work.doi in pointed_at or not shortlisted.isdisjoint(points_at):
            selected[work.doi] = work
    return list(selected.values())


def _is_in_crowd(work: Work, ours: Title) -> bool:
    """Returns whether the work is a version of our preprint, or one of an article's many figures and tables."""
    if is_preprint(work) and ratio(ours, work_title(work, ours)) > _VERSION_TITLE:
        return True
    return work.type in PREPRINT_TYPES and kind_of(work, ours) == "supplement"


def _is_crowded(manuscript: Manuscript, results: list[Work]) -> bool:
    """Returns whether posted records fill so many rows that their article may lie beyond the last."""
    if len(results) < ROWS:
        return False
    ours = title_of(manuscript.title)
    return sum(_is_in_crowd(work, ours) for work in results) >= CROWD


def gather_candidates(source: Source, manuscript: Manuscript, results: list[Work]) -> list[Work]:
    """Selects the candidates among a search's results, and asks the source for what those lack.

    It searches again, for articles only, if preprints crowd the results. It fetches any linked record that is missing.
    """
    if _is_crowded(manuscript, results):
        articles = source.search(manuscript, ARTICLE_TYPES)
        results = list(_by_doi([*articles, *results]).values())
    candidates = _by_doi(select_candidates(manuscript, results))
    for doi in _linked_dois(manuscript, candidates.values()):
        if doi not in candidates:
            candidates |= _by_doi(source.fetch([doi]).values())
    return list(candidates.values())


def find_candidates(source: Source, manuscript: Manuscript) -> list[Work]:
    """Searches the source for the manuscript, and returns its candidates."""
    return gather_candidates(source, manuscript, source.search(manuscript))
