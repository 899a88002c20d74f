"""From a search's results to the works that are stored and scored. No model is asked, so any can score them."""

from elsewhere.matching.features import shortlist
from elsewhere.matching.kinds import is_preprint
from elsewhere.matching.titles import title_of, work_title
from elsewhere.records import Manuscript, Work
from elsewhere.sources.source import Source


def _linked_dois(manuscript: Manuscript, works: list[Work]) -> list[str]:
    """The articles that likely preprints link to."""
    ours = title_of(manuscript.title)
    preprints = [work for work in works if work.preprint_of and is_preprint(work)]
    likely = [work for work in preprints if sum(ours.found_in(work_title(work, ours)).values()) > ours.weight / 4]
    return [doi for work in likely for doi in work.preprint_of[:3]]


def select_candidates(manuscript: Manuscript, results: list[Work]) -> list[Work]:
    """The shortlist, and those other results that a publisher has linked to it."""
    works = {work.doi: work for work in shortlist(manuscript, results)}
    linked = _linked_dois(manuscript, list(works.values()))
    works |= {work.doi: work for work in results if work.doi in linked or not works.keys().isdisjoint(work.preprints)}
    return list(works.values())


def gather_candidates(source: Source, manuscript: Manuscript, results: list[Work]) -> list[Work]:
    """The selection, with any linked article that the search did not return."""
    works = {work.doi: work for work in select_candidates(manuscript, results)}
    for doi in _linked_dois(manuscript, list(works.values())):
        if doi not in works:
            works |= {work.doi: work for work in source.fetch([doi]).values()}
    return list(works.values())


def find_candidates(source: Source, manuscript: Manuscript) -> list[Work]:
    return gather_candidates(source, manuscript, source.search(manuscript))
