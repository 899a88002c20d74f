"""Finds the candidates whose abstracts are worth fetching, because they could change a decision."""

from elsewhere.matching.certainty import is_ruled_out
from elsewhere.matching.decision import is_exact
from elsewhere.matching.features import Candidate
from elsewhere.records import Match

# A probability from title and names. On the benchmark's training part no abstract lifts a candidate from below it.
_HOPELESS = 0.002


def open_candidates(match: Match, candidates: list[Candidate]) -> list[Candidate]:
    """Returns the articles that are still in question: none, if a person or an exact match has settled the case."""
    if is_exact(match, candidates):
        return []
    return [c for c in candidates if c.kind == "article" and not is_ruled_out(c) and c.probability >= _HOPELESS]
