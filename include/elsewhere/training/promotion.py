"""Train a challenger, and put it to use only if it is no worse than the model in use."""

from typing import Any

import numpy as np
import pandas as pd

from elsewhere.matching.model import Model
from elsewhere.settings import Settings
from elsewhere.store.models import Models
from elsewhere.training.examples import VIEWS
from elsewhere.training.fitting import features_of, fit, folds_of
from elsewhere.training.measures import f_half
from elsewhere.training.training_set import training_set

MEASURES = {
    "precision": "Precision",
    "recall": "Recall",
    "f05": "F0.5",
    "retitled_recall": "Recall on retitled papers",
    "log_loss": "Log loss (lower is better)",
}
_GUARDED = ("f05", "precision", "retitled_recall", "log_loss")


def held_out_figures(model: Model, examples: pd.DataFrame) -> dict[str, float]:
    """Each pair is scored by the member of the committee that was fitted without its fold."""
    chances = model.held_out_probabilities(features_of(examples), folds_of(examples)).clip(1e-6, 1 - 1e-6)
    right, weights = examples["label"].to_numpy(dtype=bool), examples["weight"].to_numpy()
    full, retitled = (examples["view"] == "full").to_numpy(), examples["retitled"].to_numpy(dtype=bool)
    accepted = chances >= model.accept_at

    def share(part: np.ndarray, whole: np.ndarray) -> float:
        return float(weights[part & whole & full].sum() / max(weights[whole & full].sum(), 1e-9))

    precision, recall = share(right, accepted), share(accepted, right)
    # The loss covers the poorer views too, so that matching without authors cannot decay unseen.
    loss = np.average(-np.log(np.where(right, chances, 1 - chances)), weights=weights * examples["view"].map(VIEWS))
    figures = (precision, recall, f_half(precision, recall), share(accepted, right & retitled), float(loss))
    return {name: round(value, 5) for name, value in zip(MEASURES, figures, strict=True)}


def challenge(settings: Settings, challenger: Model, examples: pd.DataFrame) -> dict[str, Any]:
    """Keep the challenger with its figures and its card, and promote it if it has earned that."""
    models = Models(settings)
    current = models.current()
    old, new = held_out_figures(current, examples), held_out_figures(challenger, examples)
    worse = [name for name in _GUARDED if (new[name] > old[name] if name == "log_loss" else new[name] < old[name])]
    is_set_aside = challenger.version in models.set_aside()
    verdict = {
        "version": challenger.version,
        "trained_on": settings.today.isoformat(),
        "against": current.version,
        "promoted": not worse and not is_set_aside and challenger.version != current.version,
        "set_aside": is_set_aside,
        "worse": worse,
        "pairs": {str(origin): int(count) for origin, count in examples["origin"].value_counts().items()},
        "figures": new,
        "figures_of_current": old,
    }
    if challenger.version != current.version:
        models.keep(challenger, verdict, model_card(verdict))
    if verdict["promoted"]:
        models.promote(challenger.version)
    return verdict


def retrain(settings: Settings) -> dict[str, Any]:
    examples = training_set(settings)
    return challenge(settings, fit(examples), examples)


def kept_verdicts(models: Models) -> list[dict[str, Any]]:
    """Each kept model's verdict, with what a person has done about it since."""
    set_aside = models.set_aside()
    return [kept | {"set_aside": kept["version"] in set_aside} for kept in models.figures()]


def rewrite_cards(models: Models) -> None:
    for verdict in kept_verdicts(models):
        models.write_card(verdict["version"], model_card(verdict))


def decision(verdict: dict[str, Any]) -> str:
    if verdict["set_aside"]:
        return (
            "Set aside: a person rolled it back or replaced it, so retraining does not promote it. "
            f"To use it again: elsewhere models --use {verdict['version']}"
        )
    if verdict["promoted"]:
        return f"Promoted: it is no worse than {verdict['against']}."
    if not verdict["worse"] and verdict["version"] != verdict["against"]:
        return f"Chosen by a person: it is no worse than {verdict['against']}."
    if not verdict["worse"]:
        return "Not promoted: with no new pairs to learn from, it is the model that is already in use."
    return f"Not promoted: it is worse than {verdict['against']} in {', '.join(verdict['worse'])}."


def model_card(verdict: dict[str, Any]) -> str:
    pairs = ", ".join(f"{count:,} from {origin}" for origin, count in verdict["pairs"].items())
    new, old = verdict["figures"], verdict["figures_of_current"]
    return "\n".join(
        [
            f"# Model {verdict['version']}",
            "",
            f"Gradient-boosted trees that say whether a work is a version of a manuscript. "
            f"Trained {verdict['trained_on']}.",
            f"Pairs: {pairs}.",
            "",
            decision(verdict),
            "",
            f"| on held-out pairs | {verdict['version']} | {verdict['against']} |",
            "|---|---|---|",
            *(f"| {words} | {new[name]:.5f} | {old[name]:.5f} |" for name, words in MEASURES.items()),
            "",
            "The figures are for pairs, before the rules and before review. Most pairs are English preprints in",
            "physics, computing and medicine, so expect less in other fields.",
            "A match is evidence for a person, not proof of misconduct.",
            "",
        ]
    )
