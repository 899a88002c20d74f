"""Where an abstract that we lack could change a decision."""

from elsewhere.matching.certainty import is_ruled_out
from elsewhere.matching.decision import is_exact
from elsewhere.matching.features import Candidate
from elsewhere.records import Match

_HOPELESS = 0.002  # by title and names. On the training part no abstract lifts a candidate from below this


def open_candidates(match: Match, candidates: list[Candidate]) -> list[Candidate]:
    """Those on which abstracts could change the decision: none if a person or an exact match has settled it."""
    if is_exact(match, candidates):
        return []
    return [c for c in candidates if c.kind == "article" and not is_ruled_out(c) and c.probability >= _HOPELESS]
