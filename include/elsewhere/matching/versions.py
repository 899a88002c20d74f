"""Which of several true versions of a paper to report."""

from datetime import timedelta

from elsewhere.matching.cases import Case
from elsewhere.matching.certainty import ACCUSE_AT, would_accuse
from elsewhere.matching.features import Candidate, are_versions
from elsewhere.matching.timing import appeared_about

_TWINS_APART = timedelta(days=183)


def _preferred_version(sure: list[Candidate]) -> Candidate:
    """The journal article before a conference paper or chapter, and then the likeliest, and then the first out."""
    versions = [c for c in sure if c is sure[0] or are_versions(sure[0], c) or c.probability >= ACCUSE_AT]
    return min(
        versions,
        key=lambda c: (c.work.type != "journal-article", -round(c.probability, 2), -c.features["title_ratio"],
                       -c.probability, str(appeared_about(c.work)), c.work.doi),
    )  # fmt: skip


def _are_twins(a: Candidate, b: Candidate) -> bool:
    """Two editions of one article, such as a journal's national and international ones."""
    if a.work.doi in b.work.twins or b.work.doi in a.work.twins:
        return True
    days = appeared_about(a.work), appeared_about(b.work)
    is_simultaneous = bool(days[0] and days[1] and abs(days[0] - days[1]) <= _TWINS_APART)
    is_alike = a.title.squeezed == b.title.squeezed and a.authors.share == b.authors.share
    return is_simultaneous and is_alike and a.work.type == b.work.type


def _cited_edition(case: Case, chosen: Candidate) -> Candidate:
    declared = [c for c in case.candidates if c.work.doi in chosen.work.twins or chosen.work.doi in c.work.twins]
    usable = [c for c in declared if c.kind == "article" and not would_accuse(case.manuscript, c.work)]
    twins = [c for c in (*case.sure_articles, *usable) if c.work.doi not in case.refused and _are_twins(chosen, c)]
    return max([chosen, *twins], key=lambda candidate: candidate.work.citations or 0)


def best_version(case: Case, sure: list[Candidate]) -> Candidate:
    return _cited_edition(case, _preferred_version(sure))
