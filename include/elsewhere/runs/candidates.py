"""From a search's results to the works that are stored and scored. No model is asked, so any can score them."""

from elsewhere.matching.kinds import is_preprint
from elsewhere.matching.shortlist import shortlist
from elsewhere.matching.titles import ratio, title_of, work_title
from elsewhere.records import Manuscript, Work
from elsewhere.services.source import ARTICLE_TYPES, ROWS, Source

CROWD = ROWS * 3 // 4


def _linked_dois(manuscript: Manuscript, works: list[Work]) -> list[str]:
    """What likely works point at: a preprint's article, a notice's paper, an article's twin edition."""
    ours, dois = title_of(manuscript.title), list[str]()
    for work in works:
        linked = [
            *(work.preprint_of if work.preprint_of and is_preprint(work) else ()),
            *work.updated_dois,
            *work.twins,
        ]
        if linked and sum(ours.found_in(work_title(work, ours)).values()) > ours.weight / 4:
            dois += linked[:3]
    return dois


def select_candidates(manuscript: Manuscript, results: list[Work]) -> list[Work]:
    """The shortlist, and those other results that a publisher has linked to it."""
    works = {work.doi: work for work in shortlist(manuscript, results)}
    linked, listed = _linked_dois(manuscript, list(works.values())), set(works)
    for work in results:
        if work.doi in linked or not listed.isdisjoint([*work.preprints, *work.updated_dois, *work.twins]):
            works[work.doi] = work
    return list(works.values())


def _is_crowded(manuscript: Manuscript, results: list[Work]) -> bool:
    """Whether versions of one preprint fill so many rows that its article may lie beyond the last."""
    if len(results) < ROWS:
        return False
    ours = title_of(manuscript.title)
    return sum(is_preprint(work) and ratio(ours, work_title(work, ours)) > 0.8 for work in results) >= CROWD


def gather_candidates(source: Source, manuscript: Manuscript, results: list[Work]) -> list[Work]:
    """The selection, with any linked record that the search did not return."""
    if _is_crowded(manuscript, results):
        results = list({work.doi: work for work in (*source.search(manuscript, ARTICLE_TYPES), *results)}.values())
    works = {work.doi: work for work in select_candidates(manuscript, results)}
    for doi in _linked_dois(manuscript, list(works.values())):
        if doi not in works:
            works |= {work.doi: work for work in source.fetch([doi]).values()}
    return list(works.values())


def find_candidates(source: Source, manuscript: Manuscript) -> list[Work]:
    return gather_candidates(source, manuscript, source.search(manuscript))
