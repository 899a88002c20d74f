"""Sets a manuscript and a candidate side by side, for the person who decides whether they are the same work.

It points out the words and names that differ, and the passages that the abstracts share.
"""

from dataclasses import dataclass

from elsewhere.matching.features import Candidate
from elsewhere.matching.reasons import KIND_NAMES, evidence
from elsewhere.matching.teams import Team
from elsewhere.matching.timing import published_on
from elsewhere.records import Author, Manuscript, Work
from elsewhere.text.names import comparable_name
from elsewhere.text.passages import Passage, passages
from elsewhere.text.titles import words

Marked = list[tuple[str, bool]]  # each word or name, and whether the other side lacks it
_MOST_AUTHORS_SHOWN = 40


@dataclass(frozen=True)
class Comparison:
    """What a reviewer is shown. "Our" side is the manuscript, and "their" side is the candidate work."""

    work: Work
    probability: float
    published_on: str
    kind: str  # such as "a preprint"; empty for an article
    evidence: str
    our_title: Marked
    their_title: Marked
    our_authors: Marked
    their_authors: Marked
    our_abstract: list[Passage]
    their_abstract: list[Passage]


def _marked_title(title: str, other_title: str) -> Marked:
    other_words = set(words(other_title))
    return [(word, not other_words.issuperset(words(word))) for word in title.split()]


def _marked_authors(authors: tuple[Author, ...], team: Team, matched: list[int]) -> Marked:
    """Marks the authors whom the other side lacks. `matched` has the positions in `team` of those it has."""
    shared = {team.names[position] for position in matched}
    marked = [(str(author), comparable_name(author) not in shared) for author in authors[:_MOST_AUTHORS_SHOWN]]
    if len(authors) > _MOST_AUTHORS_SHOWN:
        marked.append((f"and {len(authors) - _MOST_AUTHORS_SHOWN:,} more", False))
    return marked


def stated_dates(manuscript: Manuscript) -> str:
    """Says when a manuscript was submitted and decided. For a record that is no submission, it gives the year."""
    if manuscript.is_submission:
        return f"Submitted {manuscript.submitted or '–'}, decided {manuscript.decided or '–'}"
    return f"Dated {manuscript.submitted.year}" if manuscript.submitted else "No year is given"


def side_by_side(manuscript: Manuscript, candidate: Candidate) -> Comparison:
    work = candidate.work
    shared = candidate.authors
    kind = "a preprint" if candidate.kind == "preprint" else KIND_NAMES.get(candidate.kind)
    remarks = [kind, evidence(manuscript, candidate), candidate.conflict]
    return Comparison(
        work=work,
        probability=candidate.probability,
        published_on=published_on(work),
        kind=kind or "",
        evidence="; ".join(filter(None, remarks)),
        our_title=_marked_title(manuscript.title, work.full_title),
        their_title=_marked_title(work.full_title, manuscript.title),
        our_authors=_marked_authors(manuscript.authors, shared.ours, [pair[0] for pair in shared.pairs]),
        their_authors=_marked_authors(work.authors, shared.theirs, [pair[1] for pair in shared.pairs]),
        our_abstract=passages(manuscript.abstract, work.abstract),
        their_abstract=passages(work.abstract, manuscript.abstract),
    )
