"""Trains a new model, the challenger, and puts it to use unless it is really worse than its rivals.

Its rivals are the model in use and those before that. The result is an assessment, which is stored beside the model.
A model's card gives its assessment in words.
"""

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
from elsewhere.training.gate import CONFIDENCE, MARGINS, MEASURES, Trial, try_models, worse_measures
from elsewhere.training.training_set import training_set

log = logging.getLogger(__name__)


def _first_better_rival(trial: Trial, rivals: list[Model], rival_trials: list[Trial]) -> tuple[str | None, list[str]]:
    """Returns the version of the first rival that the challenger is really worse than, and in which measures."""
    for rival, rival_trial in zip(rivals, rival_trials, strict=True):
        if worse_in := worse_measures(trial, rival_trial):
            return rival.version, worse_in
    return None, []


def _challenge(settings: Settings, challenger: Model, rivals: list[Model], examples: pd.DataFrame) -> dict[str, Any]:
    """Assesses the challenger, stores it, and promotes it if it may be. The first rival is the model in use."""
    models = Models(settings)
    current = rivals[0]
    log.info("Comparing %s with %s.", challenger.version, ", ".join(rival.version for rival in rivals))
    trial, *rival_trials = try_models([challenger, *rivals], examples)

    is_new = challenger.version != current.version
    is_set_aside = challenger.version in models.set_aside()
    worse_than = None
    worse_in: list[str] = []
    if is_new:
        worse_than, worse_in = _first_better_rival(trial, rivals, rival_trials)
    assessment = {
        "version": challenger.version,
        "trained_on": settings.today.isoformat(),
        "shipped": challenger is shipped_model(),
        "against": current.version,
        "promoted": is_new and not worse_than and not is_set_aside,
        "set_aside": is_set_aside,
        "worse": worse_in,
        "worse_than": worse_than,
        "margins": MARGINS,
        "pairs": {str(origin): int(pairs) for origin, pairs in examples["origin"].value_counts().items()},
        "figures": trial.measures,
        "figures_of_current": rival_trials[0].measures,
    }
    if is_new:
        models.keep(challenger, assessment, model_card(assessment))
    if assessment["promoted"]:
        models.promote(challenger.version)
    return assessment


def challenge(settings: Settings, challenger: Model, examples: pd.DataFrame) -> dict[str, Any]:
    """Stores the challenger with its assessment and its card, and promotes it if it has earned that.

    It meets the predecessors of the model in use as well, or many steps within the margin could add up to a fall.
    """
    models = Models(settings)
    return _challenge(settings, challenger, [models.current(), *models.predecessors()], examples)


def challenge_with_shipped_model(settings: Settings) -> dict[str, Any]:
    """Tries the model that came with this release against the one in use, and notes that it has been tried."""
    models = Models(settings)
    assessment = _challenge(settings, shipped_model(), [models.current()], training_set(settings))
    models.note_shipped_model_tried()
    return assessment


def retrain(settings: Settings, on_member: Progress = no_progress) -> dict[str, Any]:
    """Fits a challenger on the home's training set, and returns its assessment."""
    examples = training_set(settings)
    member_numbers = count(1)
    log.info("Training on %d pairs of %d manuscripts.", len(examples), examples["group"].nunique())

    def tell_of_member(done: int) -> None:
        log.info("Fitted member %d of %d.", next(member_numbers), FOLDS)
        on_member(done)

    return challenge(settings, fit(examples, tell_of_member), examples)


def kept_assessments(models: Models) -> list[dict[str, Any]]:
    """Returns each stored model's assessment, updated with whether a person has since set it aside."""
    set_aside = models.set_aside()
    return [kept | {"set_aside": kept["version"] in set_aside} for kept in models.assessments()]


def rewrite_cards(models: Models) -> None:
    for assessment in kept_assessments(models):
        models.write_card(assessment["version"], model_card(assessment))


def decision(assessment: dict[str, Any]) -> str:
    """Says in a sentence whether the model was promoted, and why."""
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
    """Says where the model came from, and when."""
    how = "shipped with a release, and tried" if assessment.get("shipped") else "trained"
    return f"{how} {assessment['trained_on']}"


def _margins_in_words(assessment: dict[str, Any]) -> list[str]:
    margins = assessment.get("margins")
    if not margins:  # an earlier release stored none
        return []
    for_sisters = f"{margins['wrong_sisters']:.0%} of the wrong sisters, " if "wrong_sisters" in margins else ""
    return [
        f"Worse means by more than a margin, and behind in {CONFIDENCE:.0%} of resamples of the manuscripts.",
        f"The margins are {margins['precision']} for precision, {margins['f05']} for F0.5, "
        f"{margins['retitled_recall']} for retitled papers, {for_sisters}"
        f"and {margins['log_loss']:.0%} of the log loss.",
        "",
    ]


def model_card(assessment: dict[str, Any]) -> str:
    """Writes an assessment as a page of Markdown."""
    pairs = "; ".join(f"{count:,} from {origin}" for origin, count in assessment["pairs"].items())
    new = assessment["figures"]
    old = assessment["figures_of_current"]
    measures = {name: words for name, words in MEASURES.items() if name in new}  # an earlier release had fewer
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
            *(f"| {words} | {new[name]:.5f} | {old[name]:.5f} |" for name, words in measures.items()),
            "",
            *_margins_in_words(assessment),
            "The figures are for pairs, before the rules and before review. Most pairs are English preprints in",
            "physics, computing and medicine, so expect less in other fields.",
            "A match is evidence for a person, not proof of misconduct.",
            "",
        ]
    )
