"""Sorts a manuscript's scored candidates into the groups that the rules in decision.py speak of."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from elsewhere.matching.certainty import doubt, is_worth_a_look
from elsewhere.matching.features import Candidate
from elsewhere.matching.model import Model
from elsewhere.matching.references import best_fitting
from elsewhere.matching.verdicts import verdicts
from elsewhere.records import Manuscript, Review

_PREPRINT_AT = 0.5  # whether a preprint is the manuscript's is worth a person's time only if likelier than not


@dataclass(frozen=True, slots=True)
class Scrutiny:
    """What the caller knows of the articles whose dates would speak against the authors. It outranks the model."""

    objections: Mapping[str, str] = field(default_factory=dict)  # by DOI: why a person must look, however likely it is
    proven: frozenset[str] = frozenset()  # those that are the manuscript, though an early date lowers their probability


@dataclass(frozen=True, slots=True)
class Case:
    """Everything that is known when a manuscript is decided. Every list has its likeliest candidate first."""

    manuscript: Manuscript
    model: Model
    candidates: list[Candidate]  # all, even the refused ones
    scrutiny: Scrutiny
    accepted: Candidate | None  # by a person
    refused: set[str]  # the DOIs that a person refused
    articles: list[Candidate]  # those that are at least worth a person's look
    preprints: list[Candidate]
    sure_articles: list[Candidate]  # those that need no look
    sure_preprints: list[Candidate]


def _likeliest_first(candidate: Candidate) -> tuple[float, float, str]:
    return -candidate.probability, -candidate.features["title_ratio"], candidate.work.doi


def prepare_case(
    manuscript: Manuscript, candidates: list[Candidate], model: Model, reviews: Sequence[Review], scrutiny: Scrutiny
) -> Case:
    def sure_among(rivals: list[Candidate]) -> list[Candidate]:
        unopposed = [c for c in rivals if c.work.doi not in scrutiny.objections]
        return [c for c in unopposed if c.work.doi in scrutiny.proven or not doubt(manuscript, c, rivals, model)]

    ranked = sorted(candidates, key=_likeliest_first)
    acceptance, refused = verdicts(reviews)
    accepted = None
    if acceptance:
        accepted = next((c for c in ranked if c.work.doi == acceptance.doi), None)

    not_refused = [c for c in ranked if c.work.doi not in refused]
    likely = [c for c in not_refused if is_worth_a_look(c, model) or c.work.doi in scrutiny.proven]
    if manuscript.decision == "reference":
        likely = best_fitting(manuscript, likely)

    articles = [c for c in likely if c.kind == "article"]
    # A withdrawn record is mostly a duplicate, or an early version of one that stands.
    if any(not c.work.withdrawn for c in sure_among(articles)):
        articles = [c for c in articles if not c.work.withdrawn]

    preprints = [c for c in likely if c.kind == "preprint" and c.probability >= _PREPRINT_AT]
    sure_preprints = [accepted] if accepted and accepted.kind == "preprint" else sure_among(preprints)

    return Case(
        manuscript=manuscript,
        model=model,
        candidates=ranked,
        scrutiny=scrutiny,
        accepted=accepted,
        refused=refused,
        articles=articles,
        preprints=preprints,
        sure_articles=sure_among(articles),
        sure_preprints=sure_preprints,
    )
