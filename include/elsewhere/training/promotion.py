"""Train a challenger, and put it to use unless it is really worse than the model in use, or than one before that."""

import logging
from itertools import count
from typing import Any

import pandas as pd

from elsewhere.matching.model import Model, shipped_model
from elsewhere.runs.progress import Progress, no_progress
from elsewhere.settings import Settings
from elsewhere.store.models import Models
from elsewhere.training.examples import FOLDS
from elsewhere.training.fitting import fit
from elsewhere.training.gate import CONFIDENCE, MARGINS, MEASURES, try_models, worse_measures
from elsewhere.training.training_set import training_set

log = logging.getLogger(__name__)


def _challenge(settings: Settings, challenger: Model, rivals: list[Model], examples: pd.DataFrame) -> dict[str, Any]:
    """The first rival is the model in use."""
    models, current = Models(settings), rivals[0]
    log.info("Comparing %s with %s.", challenger.version, ", ".join(rival.version for rival in rivals))
    new, *old = try_models([challenger, *rivals], examples)
    shortfalls = {rival.version: worse_measures(new, trial) for rival, trial in zip(rivals, old, strict=True)}
    is_new, is_set_aside = challenger.version != current.version, challenger.version in models.set_aside()
    worse_than = next((version for version, worse in shortfalls.items() if worse and is_new), None)
    assessment = {
        "version": challenger.version,
        "trained_on": settings.today.isoformat(),
        "shipped": challenger is shipped_model(),
        "against": current.version,
        "promoted": is_new and not worse_than and not is_set_aside,
        "set_aside": is_set_aside,
        "worse": shortfalls[worse_than] if worse_than else [],
        "worse_than": worse_than,
        "margins": MARGINS,
        "pairs": {str(origin): int(pairs) for origin, pairs in examples["origin"].value_counts().items()},
        "figures": new.measures,
        "figures_of_current": old[0].measures,
    }
    if is_new:
        models.keep(challenger, assessment, model_card(assessment))
    if assessment["promoted"]:
        models.promote(challenger.version)
    return assessment


def challenge(settings: Settings, challenger: Model, examples: pd.DataFrame) -> dict[str, Any]:
    """Keep the challenger with its figures and its card, and promote it if it has earned that.

    It meets the predecessors of the model in use as well, or many steps within the margin could add up to a fall.
    """
    models = Models(settings)
    return _challenge(settings, challenger, [models.current(), *models.predecessors()], examples)


def challenge_with_shipped_model(settings: Settings) -> dict[str, Any]:
    models = Models(settings)
    assessment = _challenge(settings, shipped_model(), [models.current()], training_set(settings))
    models.note_shipped_model_tried()
    return assessment


def retrain(settings: Settings, on_member: Progress = no_progress) -> dict[str, Any]:
    examples, fitted = training_set(settings), count(1)
    log.info("Training on %d pairs of %d manuscripts.", len(examples), examples["group"].nunique())

    def tell_of_member(done: int) -> None:
        log.info("Fitted member %d of %d.", next(fitted), FOLDS)
        on_member(done)

    return challenge(settings, fit(examples, tell_of_member), examples)


def kept_assessments(models: Models) -> list[dict[str, Any]]:
    """Each kept model's verdict, with what a person has done about it since."""
    set_aside = models.set_aside()
    return [kept | {"set_aside": kept["version"] in set_aside} for kept in models.assessments()]


def rewrite_cards(models: Models) -> None:
    for assessment in kept_assessments(models):
        models.write_card(assessment["version"], model_card(assessment))


def decision(assessment: dict[str, Any]) -> str:
    if assessment["set_aside"]:
        return (
            "Set aside: a person rolled it back or replaced it, so retraining does not promote it. "
            f"To use it again: elsewhere models --use {assessment['version']}"
        )
    if assessment["promoted"]:
        return f"Promoted: it is no worse than {assessment['against']}."
    if not assessment["worse"] and assessment["version"] != assessment["against"]:
        return f"Chosen by a person: it is no worse than {assessment['against']}."
    if not assessment["worse"]:
        return "Not promoted: with no new pairs to learn from, it is the model that is already in use."
    better = assessment.get("worse_than", assessment["against"])
    return f"Not promoted: it is worse than {better} in {', '.join(assessment['worse'])}."


def provenance(assessment: dict[str, Any]) -> str:
    return (
        f"{'shipped with a release, and tried' if assessment.get('shipped') else 'trained'} {assessment['trained_on']}"
    )


def _margins_in_words(assessment: dict[str, Any]) -> list[str]:
    if not (margins := assessment.get("margins")):
        return []
    return [
        f"Worse means by more than a margin, and behind in {CONFIDENCE:.0%} of resamples of the manuscripts.",
        f"The margins are {margins['precision']} for precision, {margins['f05']} for F0.5, "
        f"{margins['retitled_recall']} for retitled papers, and {margins['log_loss']:.0%} of the log loss.",
        "",
    ]


def model_card(assessment: dict[str, Any]) -> str:
    pairs = ", ".join(f"{count:,} from {origin}" for origin, count in assessment["pairs"].items())
    new, old = assessment["figures"], assessment["figures_of_current"]
    return "\n".join(
        [
            f"# Model {assessment['version']}",
            "",
            f"Gradient-boosted trees that say whether a work is a version of a manuscript. "
            f"{provenance(assessment).capitalize()}.",
            f"Pairs: {pairs}.",
            "",
            decision(assessment),
            "",
            f"| on held-out pairs | {assessment['version']} | {assessment['against']} |",
            "|---|---|---|",
            *(f"| {words} | {new[name]:.5f} | {old[name]:.5f} |" for name, words in MEASURES.items()),
            "",
            *_margins_in_words(assessment),
            "The figures are for pairs, before the rules and before review. Most pairs are English preprints in",
            "physics, computing and medicine, so expect less in other fields.",
            "A match is evidence for a person, not proof of misconduct.",
            "",
        ]
    )
