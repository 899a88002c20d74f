"""Which abstracts a manuscript's decision could use, and does not have."""

from elsewhere.matching.missing_abstracts import open_candidates
from elsewhere.tracking.scoring.judging import Judged

OWN, CANDIDATE = "own", "candidate"


def wanted_dois(one: Judged) -> list[str]:
    """Those worth asking a service for. Without the manuscript's own abstract there is nothing to compare with."""
    candidates = open_candidates(one.match, one.candidates) if one.manuscript.abstract else []
    return [candidate.work.doi for candidate in candidates if not candidate.work.abstract]


def lacking_abstract(one: Judged) -> str | None:
    """Whose abstract is missing from a doubtful match that abstracts could decide."""
    if one.match.status != "review" or not one.match.work:
        return None
    open_works = {candidate.work.doi: candidate.work for candidate in open_candidates(one.match, one.candidates)}
    if not (work := open_works.get(one.match.work.doi)):
        return None
    if not one.manuscript.abstract:
        return OWN
    return None if work.abstract else CANDIDATE
