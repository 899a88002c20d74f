"""How far one scored candidate can be trusted: ruled out, doubtful, sure, or exact."""

from collections.abc import Callable
from typing import NamedTuple

from elsewhere.matching.features import Candidate
from elsewhere.matching.garbling import may_be_garbled
from elsewhere.matching.model import WITH_ABSTRACT, Model
from elsewhere.matching.references import misfit
from elsewhere.matching.timing import ACCUSING, flags
from elsewhere.matching.titles import title_of, whole_titles
from elsewhere.records import Manuscript, Work

ACCUSE_AT = 0.98  # a match that would raise an accusing flag must be this sure
WOULD_ACCUSE = "its date would flag the authors"
_SAME_TEAM = 0.6  # share of the manuscript's authors above which a team is substantially the same
_SAME_ABSTRACT = 0.5  # share of four-word runs
_TELLING_TITLE = 12  # summed rarity, about two uncommon words, below which a title alone proves nothing


def is_ruled_out(candidate: Candidate) -> bool:
    """Not a paper, or wholly by other people."""
    shared = candidate.authors
    by_others = shared.comparable and not shared.pairs
    return not candidate.is_paper or (by_others and min(len(shared.ours.names), len(shared.theirs.names)) > 1)


def is_worth_a_look(candidate: Candidate, model: Model) -> bool:
    needed = model.review_abstract_at if WITH_ABSTRACT in candidate.features else model.review_at
    return candidate.probability >= needed and not is_ruled_out(candidate)


def is_beyond_doubt(candidate: Candidate) -> bool:
    """Sure enough to accuse. An early date lowers the model's probability, so plain sameness counts too."""
    return candidate.probability >= ACCUSE_AT or (
        candidate.features["title_ratio"] >= 0.95 and candidate.authors.share > _SAME_TEAM
    )


def is_exact_article(candidate: Candidate) -> bool:
    """A journal article with the very title, by substantially the same team where teams can be compared."""
    is_journal_article = candidate.kind == "article" and candidate.work.type == "journal-article"
    is_same_team = not candidate.authors.comparable or candidate.authors.share > _SAME_TEAM
    return is_journal_article and candidate.features["title_ratio"] == 1 and is_same_team


def may_hide_behind_its_names(candidate: Candidate) -> bool:
    """The same telling title, by people who are not plainly others. The model knows no garbled names."""
    features, shared = candidate.features, candidate.authors
    if (
        candidate.kind != "article"
        or features["title_ratio"] < 0.95
        or features["words_shared_weight"] < _TELLING_TITLE
    ):
        return False
    return bool(shared.pairs) or not shared.comparable or may_be_garbled(shared.ours.authors, shared.theirs.authors)


def has_extra_subtitle(candidate: Candidate) -> bool:
    """Its subtitle was left out of the comparison. That may be a running head, or all that marks a sister paper."""
    return all(candidate.title.squeezed != title_of(title).squeezed for title in whole_titles(candidate.work))


def would_accuse(manuscript: Manuscript, work: Work) -> bool:
    return any(flag in ACCUSING for flag in flags(manuscript, work))


class Claim(NamedTuple):
    """That this candidate, and none of its rivals, is the manuscript."""

    manuscript: Manuscript
    candidate: Candidate
    rivals: list[Candidate]
    model: Model


def _titles_conflict(claim: Claim) -> str:
    return claim.candidate.conflict


def _probability_is_low(claim: Claim) -> str:
    model, candidate = claim.model, claim.candidate
    if not candidate.authors.comparable:
        needed = model.accept_title_at
    elif not claim.manuscript.is_submission:
        needed = model.accept_link_at
    else:
        needed = model.accept_abstract_at if WITH_ABSTRACT in candidate.features else model.accept_at
    return "not sure enough" if candidate.probability < needed else ""


def _no_author_is_shared(claim: Claim) -> str:
    shared = claim.candidate.authors
    return "it may be by other people" if shared.comparable and not shared.pairs else ""


def _title_alone_is_too_general(claim: Claim) -> str:
    features = claim.candidate.features
    is_general = features["words_shared_weight"] < _TELLING_TITLE and features.get("abstract_runs", 0) < _SAME_ABSTRACT
    return "the title is too general to go by alone" if is_general and not claim.candidate.authors.comparable else ""


def _title_alone_fits_another_team(claim: Claim) -> str:
    if claim.candidate.authors.comparable:
        return ""
    team = _families(claim.candidate)
    others = [_families(c) for c in claim.rivals if c.probability >= claim.model.accept_link_at and not c.conflict]
    is_shared = team and any(other and other.isdisjoint(team) for other in others)
    return "other people published under this title too" if is_shared else ""


def _families(candidate: Candidate) -> set[str]:
    return {name.family for name in candidate.authors.theirs.names}


def _reference_does_not_fit(claim: Claim) -> str:
    return misfit(claim.manuscript, claim.candidate) if claim.manuscript.decision == "reference" else ""


def _accusation_is_unproven(claim: Claim) -> str:
    is_unproven = claim.candidate.kind == "article" and not is_beyond_doubt(claim.candidate)
    return WOULD_ACCUSE if is_unproven and would_accuse(claim.manuscript, claim.candidate.work) else ""


# Each gives its reason in an editor's words, or nothing. The first reason is the one that is shown.
DOUBTS: list[Callable[[Claim], str]] = [
    _titles_conflict,
    _probability_is_low,
    _no_author_is_shared,
    _title_alone_is_too_general,
    _title_alone_fits_another_team,
    _reference_does_not_fit,
    _accusation_is_unproven,
]


def doubt(manuscript: Manuscript, candidate: Candidate, among: list[Candidate], model: Model) -> str:
    """Why a person should look at this candidate; empty if nothing says so."""
    claim = Claim(manuscript, candidate, [other for other in among if other is not candidate], model)
    for rule in DOUBTS:
        if reason := rule(claim):
            return reason
    return ""


def is_sure(manuscript: Manuscript, candidate: Candidate, model: Model) -> bool:
    """For a pair that is judged on its own."""
    return not is_ruled_out(candidate) and not doubt(manuscript, candidate, [], model)
