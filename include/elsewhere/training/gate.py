"""Whether one model is really worse than another, on the same pairs.

It is so in a measure if it falls short by more than that measure's margin, and chance does not explain the shortfall.
Chance is judged by resampling whole manuscripts, since one manuscript's pairs go right or wrong together.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from elsewhere.matching.model import Model
from elsewhere.training.examples import VIEWS
from elsewhere.training.fitting import features_of, folds_of

MEASURES = {
    "precision": "Precision",
    "recall": "Recall",
    "f05": "F0.5",
    "retitled_recall": "Recall on retitled papers",
    "log_loss": "Log loss (lower is better)",
}
# That of the log loss is a share of the other model's, whose size depends on how easy the pairs are.
MARGINS = {"f05": 0.003, "precision": 0.003, "retitled_recall": 0.03, "log_loss": 0.05}
CONFIDENCE = 0.95
_RESAMPLES = 400


class Trial(NamedTuple):
    """One model's measures: on all the pairs, and on each resample of them."""

    measures: dict[str, float]
    resampled: pd.DataFrame


def _tallies(model: Model, features: np.ndarray, folds: np.ndarray, examples: pd.DataFrame) -> pd.DataFrame:
    """Weighted counts for each manuscript. A pair is scored by the member that was fitted without its fold."""
    chances = model.held_out_probabilities(features, folds % len(model.stored["members"])).clip(1e-6, 1 - 1e-6)
    accepted = chances >= model.accept_thresholds(features)
    right, retitled = (examples[name].to_numpy(dtype=bool) for name in ("label", "retitled"))
    weights, view_weights = examples["weight"].to_numpy(dtype=float), examples["view"].map(VIEWS).to_numpy(dtype=float)
    complete = weights * (view_weights == VIEWS["full"])
    counts = {
        "accepted": complete * accepted,
        "right": complete * right,
        "found": complete * (right & accepted),
        "retitled": complete * (right & retitled),
        "retitled_found": complete * (right & retitled & accepted),
        # The loss covers the poorer views too, so that matching without authors cannot decay unseen.
        "loss": weights * view_weights * -np.log(np.where(right, chances, 1 - chances)),
        "weight": weights * view_weights,
    }
    return pd.DataFrame(counts).groupby(examples["group"].to_numpy()).sum()


def _measures_from(sums: pd.DataFrame) -> pd.DataFrame:
    def share(part: pd.Series, whole: pd.Series) -> pd.Series:
        return part / whole.clip(lower=1e-9)

    return pd.DataFrame(
        {
            "precision": share(sums["found"], sums["accepted"]),
            "recall": share(sums["found"], sums["right"]),
            "f05": share(1.25 * sums["found"], sums["accepted"] + 0.25 * sums["right"]),
            "retitled_recall": share(sums["retitled_found"], sums["retitled"]),
            "log_loss": share(sums["loss"], sums["weight"]),
        }
    )


def try_models(models: Sequence[Model], examples: pd.DataFrame) -> list[Trial]:
    """Every model meets the same resamples, so that what is hard for all of them cancels out."""
    features, folds = features_of(examples), folds_of(examples)
    tallies = [_tallies(model, features, folds, examples) for model in models]
    stacked, size, dice = np.stack(tallies), len(tallies[0]), np.random.default_rng(0)
    draws = (np.bincount(dice.integers(size, size=size), minlength=size) for _ in range(_RESAMPLES))
    sums = np.stack([times_drawn @ stacked for times_drawn in draws], axis=1)
    trials = []
    for tally, resampled in zip(tallies, sums, strict=True):
        whole = _measures_from(tally.sum().to_frame().T)
        measures = {name: round(float(whole[name].item()), 5) for name in MEASURES}
        trials.append(Trial(measures, _measures_from(pd.DataFrame(resampled, columns=tally.columns))))
    return trials


def _is_really_worse(new: Trial, old: Trial, measure: str) -> bool:
    direction, margin = 1, MARGINS[measure]
    if measure == "log_loss":
        direction, margin = -1, margin * old.measures[measure]
    shortfall = direction * (old.measures[measure] - new.measures[measure])
    resampled_shortfalls = direction * (old.resampled[measure] - new.resampled[measure])
    return shortfall > margin and bool((resampled_shortfalls > 0).mean() >= CONFIDENCE)


def worse_measures(new: Trial, old: Trial) -> list[str]:
    # A model that accepts too much finds more retitled papers, and that is no merit.
    is_old_rash = _is_really_worse(old, new, "precision") and _is_really_worse(old, new, "f05")
    guarded = [measure for measure in MARGINS if not (is_old_rash and measure == "retitled_recall")]
    return [measure for measure in guarded if _is_really_worse(new, old, measure)]
