"""A manuscript's scored candidates and verdicts, sorted into the groups that the rules of a decision speak of."""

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
    """Every list has its likeliest candidate first."""

    manuscript: Manuscript
    model: Model
    candidates: list[Candidate]
    accepted: Candidate | None  # by a person
    refused: set[str]  # DOIs
    articles: list[Candidate]  # those worth a person's look, at least
    preprints: list[Candidate]
    sure_articles: list[Candidate]  # those that need no look
    sure_preprints: list[Candidate]


def prepare_case(manuscript: Manuscript, candidates: list[Candidate], model: Model, reviews: Sequence[Review]) -> Case:
    acceptance, refused = verdicts(reviews)
    ranked = sorted(candidates, key=lambda c: (-c.probability, -c.features["title_ratio"], c.work.doi))
    accepted = next((c for c in ranked if acceptance and c.work.doi == acceptance.doi), None)
    likely = [c for c in ranked if is_worth_a_look(c, model)]
    likely = [c for c in likely if c.work.doi not in refused]
    if manuscript.decision == "reference":
        likely = best_fitting(manuscript, likely)
    articles = [c for c in likely if c.kind == "article"]
    preprints = [c for c in likely if c.kind == "preprint" and c.probability >= _PREPRINT_AT]

    def sure(group: list[Candidate]) -> list[Candidate]:
        return [c for c in group if not doubt(manuscript, c, group, model)]

    # A withdrawn record is mostly a duplicate, or an early version of one that stands.
    if any(not c.work.withdrawn for c in sure(articles)):
        articles = [c for c in articles if not c.work.withdrawn]
    sure_preprints = [accepted] if accepted and accepted.kind == "preprint" else sure(preprints)
    return Case(manuscript, model, ranked, accepted, refused, articles, preprints, sure(articles), sure_preprints)
