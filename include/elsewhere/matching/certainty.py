"""Says how far one scored candidate can be trusted.

From the least trust to the most, a candidate is:

- ruled out, if it is no paper or is wholly by other people;
- worth a look, if a person should see it;
- sure, if none of `DOUBTS` applies, so that it is reported without a person's look.

Apart from that scale, an article is exact if it has the very title and substantially the same team. None of this
proves anything against an author: that is for `integrity`.
"""

from collections.abc import Callable
from typing import NamedTuple

from elsewhere.matching.features import Candidate
from elsewhere.matching.garbling import may_be_garbled
from elsewhere.matching.model import WITH_ABSTRACT, Model
from elsewhere.matching.references import misfit
from elsewhere.matching.titles import SAME_TITLE, title_of, whole_titles
from elsewhere.records import Manuscript

_SAME_TEAM = 0.6  # share of the manuscript's authors above which a team is substantially the same
_SAME_ABSTRACT = 0.5  # share of four-word runs
_TELLING_TITLE = 12  # summed rarity, about two uncommon words, below which a title alone proves nothing


def is_ruled_out(candidate: Candidate) -> bool:
    """Returns whether the candidate is not a paper, or is wholly by other people, whatever its probability."""
    if not candidate.is_paper:
        return True
    authors = candidate.authors
    shares_no_author = authors.comparable and not authors.pairs
    # One name that does not match is too little to go by.
    return shares_no_author and len(authors.ours.names) > 1 and len(authors.theirs.names) > 1


def is_worth_a_look(candidate: Candidate, model: Model) -> bool:
    if WITH_ABSTRACT in candidate.features:
        needed = model.review_abstract_at
    elif candidate.authors.comparable:
        needed = model.review_at
    else:
        needed = model.review_title_at
    return candidate.probability >= needed and not is_ruled_out(candidate)


def is_exact_article(candidate: Candidate) -> bool:
    """Returns whether it is a journal article with the very title, by the same team where teams can be compared."""
    is_journal_article = candidate.kind == "article" and candidate.work.type == "journal-article"
    is_same_team = not candidate.authors.comparable or candidate.authors.share > _SAME_TEAM
    return is_journal_article and candidate.features["title_ratio"] == 1 and is_same_team


def may_hide_behind_its_names(candidate: Candidate) -> bool:
    """Returns whether it is an article with the same telling title, by people who are not plainly others.

    The model never saw garbled names, so it may give such an article a low probability.
    """
    is_same_title = candidate.features["title_ratio"] >= SAME_TITLE
    is_telling_title = candidate.features["words_shared_weight"] >= _TELLING_TITLE
    if not (candidate.kind == "article" and is_same_title and is_telling_title):
        return False
    authors = candidate.authors
    if authors.pairs or not authors.comparable:
        return True
    return may_be_garbled(authors.ours.authors, authors.theirs.authors)


def has_extra_subtitle(candidate: Candidate) -> bool:
    """Returns whether the work's title was compared without its subtitle.

    The subtitle may be a mere running head, or all that tells a sister paper from the manuscript.
    """
    return all(candidate.title.squeezed != title_of(title).squeezed for title in whole_titles(candidate.work))


class Proposal(NamedTuple):
    """The proposal that this candidate, and none of its rivals, is the manuscript."""

    manuscript: Manuscript
    candidate: Candidate
    rivals: list[Candidate]
    model: Model


def _titles_conflict(proposal: Proposal) -> str:
    return proposal.candidate.conflict


def _probability_is_low(proposal: Proposal) -> str:
    if not proposal.candidate.authors.comparable:
        needed = proposal.model.accept_title_at
    elif not proposal.manuscript.is_submission:
        needed = proposal.model.accept_link_at
    elif WITH_ABSTRACT in proposal.candidate.features:
        needed = proposal.model.accept_abstract_at
    else:
        needed = proposal.model.accept_at
    return "not sure enough" if proposal.candidate.probability < needed else ""


def _no_author_is_shared(proposal: Proposal) -> str:
    authors = proposal.candidate.authors
    return "it may be by other people" if authors.comparable and not authors.pairs else ""


def _title_alone_is_too_general(proposal: Proposal) -> str:
    if proposal.candidate.authors.comparable:
        return ""
    features = proposal.candidate.features
    is_telling_title = features["words_shared_weight"] >= _TELLING_TITLE
    is_same_abstract = features.get("abstract_runs", 0) >= _SAME_ABSTRACT
    return "" if is_telling_title or is_same_abstract else "the title is too general to go by alone"


def _title_alone_fits_another_team(proposal: Proposal) -> str:
    if proposal.candidate.authors.comparable:
        return ""
    team = _family_names(proposal.candidate)
    for rival in proposal.rivals:
        fits_too = rival.probability >= proposal.model.accept_link_at and not rival.conflict
        rival_team = _family_names(rival)
        if fits_too and team and rival_team and team.isdisjoint(rival_team):
            return "other people published under this title too"
    return ""


def _family_names(candidate: Candidate) -> set[str]:
    return {name.family for name in candidate.authors.theirs.names}


def _reference_does_not_fit(proposal: Proposal) -> str:
    return misfit(proposal.manuscript, proposal.candidate) if proposal.manuscript.decision == "reference" else ""


# Each gives its reason in an editor's words, or nothing. The first reason is the one that is shown.
DOUBTS: list[Callable[[Proposal], str]] = [
    _titles_conflict,
    _probability_is_low,
    _no_author_is_shared,
    _title_alone_is_too_general,
    _title_alone_fits_another_team,
    _reference_does_not_fit,
]


def doubt(manuscript: Manuscript, candidate: Candidate, among: list[Candidate], model: Model) -> str:
    """Returns why a person should look at this candidate, or "" if it is sure. `among` holds its rivals."""
    rivals = [other for other in among if other is not candidate]
    proposal = Proposal(manuscript, candidate, rivals, model)
    for rule in DOUBTS:
        if reason := rule(proposal):
            return reason
    return ""


def is_sure(manuscript: Manuscript, candidate: Candidate, model: Model) -> bool:
    """Returns whether a candidate that is judged on its own, without rivals, needs no person's look."""
    return not is_ruled_out(candidate) and not doubt(manuscript, candidate, [], model)
