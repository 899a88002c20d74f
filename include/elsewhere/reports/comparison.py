"""A manuscript and a candidate side by side, with the words and names that differ, and the passages they share."""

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
_NAMES = 40


@dataclass(frozen=True)
class Comparison:
    work: Work
    probability: float
    published_on: str
    evidence: str
    our_title: Marked
    their_title: Marked
    our_authors: Marked
    their_authors: Marked
    our_abstract: list[Passage]
    their_abstract: list[Passage]


def _title(title: str, other: str) -> Marked:
    known = set(words(other))
    return [(word, not known.issuperset(words(word))) for word in title.split()]


def _authors(authors: tuple[Author, ...], team: Team, matched: list[int]) -> Marked:
    shared = {team.names[at] for at in matched}
    marked = [(str(author), comparable_name(author) not in shared) for author in authors[:_NAMES]]
    return marked + ([(f"and {len(authors) - _NAMES:,} more", False)] if len(authors) > _NAMES else [])


def stated_dates(manuscript: Manuscript) -> str:
    if manuscript.is_submission:
        return f"Submitted {manuscript.submitted or '–'}, decided {manuscript.decided or '–'}"
    return f"Dated {manuscript.submitted.year}" if manuscript.submitted else "No year is given"


def side_by_side(manuscript: Manuscript, candidate: Candidate) -> Comparison:
    work, shared = candidate.work, candidate.authors
    kind = "a preprint" if candidate.kind == "preprint" else KIND_NAMES.get(candidate.kind)
    return Comparison(
        work,
        candidate.probability,
        published_on(work),
        "; ".join(filter(None, [kind, evidence(manuscript, candidate), candidate.conflict])),
        _title(manuscript.title, work.full_title),
        _title(work.full_title, manuscript.title),
        _authors(manuscript.authors, shared.ours, [pair[0] for pair in shared.pairs]),
        _authors(work.authors, shared.theirs, [pair[1] for pair in shared.pairs]),
        passages(manuscript.abstract, work.abstract),
        passages(work.abstract, manuscript.abstract),
    )
