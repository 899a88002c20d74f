"""Chooses which record to report, where several are true versions of the manuscript."""

from datetime import timedelta

from elsewhere.matching.cases import Case
from elsewhere.matching.features import Candidate, are_versions
from elsewhere.matching.timing import appeared_about
from elsewhere.matching.titles import ratio

_SURELY_A_VERSION = 0.98  # a probability
_TWINS_APART = timedelta(days=183)  # at most
_REPUBLISHED_TITLE = 0.98  # edit ratio


def best_version(case: Case, sure: list[Candidate]) -> Candidate:
    """Returns the record to report for the paper that `sure` holds, with its likeliest candidate first."""
    likeliest = sure[0]
    versions = [c for c in sure if c is likeliest or are_versions(likeliest, c) or c.probability >= _SURELY_A_VERSION]
    preferred = min(versions, key=_preference)
    return _most_cited_edition(case, preferred)


def _preference(candidate: Candidate) -> tuple[bool, float, float, float, str, str]:
    """Returns a key that sorts the version to report first."""
    return (
        candidate.work.type != "journal-article",  # before a conference paper or a chapter
        -round(candidate.probability, 2),  # rounded, so that the closer title settles a near tie
        -candidate.features["title_ratio"],
        -candidate.probability,
        str(appeared_about(candidate.work)),
        candidate.work.doi,
    )


def _are_declared_twins(a: Candidate, b: Candidate) -> bool:
    return a.work.doi in b.work.twins or b.work.doi in a.work.twins


def are_twins(a: Candidate, b: Candidate) -> bool:
    """Returns whether these are two editions of one article, such as a journal's national and international ones."""
    if _are_declared_twins(a, b):
        return True
    day_of_a = appeared_about(a.work)
    day_of_b = appeared_about(b.work)
    if not day_of_a or not day_of_b or abs(day_of_a - day_of_b) > _TWINS_APART:
        return False
    return a.title.squeezed == b.title.squeezed and a.authors.share == b.authors.share and a.work.type == b.work.type


def _most_cited_edition(case: Case, chosen: Candidate) -> Candidate:
    """Returns the chosen article, or a twin edition of it that has more citations.

    A twin that the publisher declares need not be sure itself, as long as nothing is objected to it.
    """
    declared = [
        c
        for c in case.candidates
        if _are_declared_twins(chosen, c) and c.kind == "article" and c.work.doi not in case.scrutiny.objections
    ]
    twins = [c for c in (*case.sure_articles, *declared) if c.work.doi not in case.refused and are_twins(chosen, c)]
    return max([chosen, *twins], key=lambda candidate: candidate.work.citations or 0)


def version_with_other_fate(case: Case, chosen: Candidate) -> Candidate | None:
    """Returns a sure article that is retracted if the chosen one is intact, or intact if that is retracted."""
    for other in case.sure_articles:
        if other.work.retracted == chosen.work.retracted:
            continue
        # A sister paper's retraction is not this one's, so a retracted version must prove itself by its title.
        if chosen.work.retracted or _has_as_close_a_title(other, chosen):
            return other
    return None


def _has_as_close_a_title(other: Candidate, chosen: Candidate) -> bool:
    """Returns whether the other's title is as close to the manuscript's as the chosen one's, or all but repeats it."""
    needed = min(chosen.features["title_ratio"], _REPUBLISHED_TITLE)
    return other.features["title_ratio"] >= needed or ratio(other.title, chosen.title) >= _REPUBLISHED_TITLE
