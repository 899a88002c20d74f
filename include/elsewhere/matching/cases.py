"""Sorts a manuscript's scored candidates into the groups that the rules in decision.py speak of."""

from collections.abc import Sequence
from dataclasses import dataclass

from elsewhere.matching.certainty import doubt, is_worth_a_look
from elsewhere.matching.features import Candidate
from elsewhere.matching.model import Model
from elsewhere.matching.references import best_fitting
from elsewhere.matching.verdicts import verdicts
from elsewhere.records import Manuscript, Review

_PREPRINT_AT = 0.5  # whether a preprint is the manuscript's is worth a person's time only if likelier than not


@dataclass(frozen=True, slots=True)
class Case:
    """Everything that is known when a manuscript is decided. Every list has its likeliest candidate first."""

    manuscript: Manuscript
    model: Model
    candidates: list[Candidate]  # all, even the refused ones
    accepted: Candidate | None  # by a person
    refused: set[str]  # the DOIs that a person refused
    articles: list[Candidate]  # those that are at least worth a person's look
    preprints: list[Candidate]
    sure_articles: list[Candidate]  # those that need no look
    sure_preprints: list[Candidate]


def _likeliest_first(candidate: Candidate) -> tuple[float, float, str]:
    return -candidate.probability, -candidate.features["title_ratio"], candidate.work.doi


def prepare_case(manuscript: Manuscript, candidates: list[Candidate], model: Model, reviews: Sequence[Review]) -> Case:
    def sure_among(rivals: list[Candidate]) -> list[Candidate]:
        return [c for c in rivals if not doubt(manuscript, c, rivals, model)]

    ranked = sorted(candidates, key=_likeliest_first)
    acceptance, refused = verdicts(reviews)
    accepted = None
    if acceptance:
        accepted = next((c for c in ranked if c.work.doi == acceptance.doi), None)

    likely = [c for c in ranked if is_worth_a_look(c, model) and c.work.doi not in refused]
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
        accepted=accepted,
        refused=refused,
        articles=articles,
        preprints=preprints,
        sure_articles=sure_among(articles),
        sure_preprints=sure_preprints,
    )
