"""Decides whether one model is really worse than another, on the same pairs.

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
    "wrong_sisters": "Left-out papers taken for a sister (lower is better)",
    "log_loss": "Log loss (lower is better)",
}
# By how much a model may fall short in each measure that is guarded.
# The margins of the last two are shares of the other model's, whose size depends on how easy the pairs are.
MARGINS = {"f05": 0.003, "precision": 0.003, "retitled_recall": 0.03, "wrong_sisters": 0.1, "log_loss": 0.05}
_LOWER_IS_BETTER = ("wrong_sisters", "log_loss")
CONFIDENCE = 0.95
_RESAMPLES = 400
_NEVER_CERTAIN = 1e-6  # keeps the log loss finite


class Trial(NamedTuple):
    """One model's measures: on all the pairs, and on each resample of them."""

    measures: dict[str, float]
    resampled: pd.DataFrame


def _tallies(model: Model, features: np.ndarray, folds: np.ndarray, examples: pd.DataFrame) -> pd.DataFrame:
    """Returns a row of weighted counts for each manuscript. A pair is scored by the member that never saw its fold."""
    members = folds % len(model.stored["members"])
    probabilities = model.held_out_probabilities(features, members).clip(_NEVER_CERTAIN, 1 - _NEVER_CERTAIN)
    accepted = probabilities >= model.accept_thresholds(features)
    right = examples["label"].to_numpy(dtype=bool)
    retitled = examples["retitled"].to_numpy(dtype=bool)
    losses = -np.log(np.where(right, probabilities, 1 - probabilities))

    weights = examples["weight"].to_numpy(dtype=float)
    view_weights = examples["view"].map(VIEWS).to_numpy(dtype=float)
    is_complete_view = view_weights == VIEWS["full"]
    is_left_out = examples["left_out"].to_numpy(dtype=bool)
    complete = np.where(is_complete_view & ~is_left_out, weights, 0)
    left_out = np.where(is_complete_view & is_left_out, weights, 0)
    counts = {
        "accepted": complete * accepted,
        "right": complete * right,
        "found": complete * (right & accepted),
        "retitled": complete * (right & retitled),
        "retitled_found": complete * (right & retitled & accepted),
        # The loss covers the poorer views too, so that matching without authors cannot decay unseen.
        "loss": weights * view_weights * losses,
        "weight": weights * view_weights,
    }
    # A left-out paper counts once, however many sisters it has.
    once = {"left_out": left_out, "taken_for_sister": left_out * accepted}
    groups = examples["group"].to_numpy()
    return pd.DataFrame(counts).groupby(groups).sum().join(pd.DataFrame(once).groupby(groups).max())


def _measures_from(sums: pd.DataFrame) -> pd.DataFrame:
    """Returns a row of measures for each row of summed tallies."""

    def share(part: pd.Series, whole: pd.Series) -> pd.Series:
        return part / whole.clip(lower=1e-9)

    return pd.DataFrame(
        {
            "precision": share(sums["found"], sums["accepted"]),
            "recall": share(sums["found"], sums["right"]),
            "f05": share(1.25 * sums["found"], sums["accepted"] + 0.25 * sums["right"]),
            "retitled_recall": share(sums["retitled_found"], sums["retitled"]),
            "wrong_sisters": share(sums["taken_for_sister"], sums["left_out"]),
            "log_loss": share(sums["loss"], sums["weight"]),
        }
    )


def _resampled_sums(tallies: list[pd.DataFrame]) -> np.ndarray:
    """Draws the manuscripts with replacement, many times, and returns the sums by model, resample and count."""
    stacked = np.stack(tallies)
    manuscripts = len(tallies[0])
    random = np.random.default_rng(0)
    sums = []
    for _ in range(_RESAMPLES):
        drawn = random.integers(manuscripts, size=manuscripts)
        times_drawn = np.bincount(drawn, minlength=manuscripts)
        sums.append(times_drawn @ stacked)
    return np.stack(sums, axis=1)


def try_models(models: Sequence[Model], examples: pd.DataFrame) -> list[Trial]:
    """Measures each model on the examples. All meet the same resamples, so that what is hard for all cancels out."""
    features = features_of(examples)
    folds = folds_of(examples)
    tallies = [_tallies(model, features, folds, examples) for model in models]
    trials = []
    for tally, sums in zip(tallies, _resampled_sums(tallies), strict=True):
        on_all_pairs = _measures_from(tally.sum().to_frame().T)
        measures = {name: round(float(on_all_pairs[name].item()), 5) for name in MEASURES}
        resampled = _measures_from(pd.DataFrame(sums, columns=tally.columns))
        trials.append(Trial(measures, resampled))
    return trials


def _is_really_worse(new: Trial, old: Trial, measure: str) -> bool:
    shortfall = old.measures[measure] - new.measures[measure]
    resampled_shortfalls = old.resampled[measure] - new.resampled[measure]
    margin = MARGINS[measure]
    if measure in _LOWER_IS_BETTER:
        shortfall = -shortfall
        resampled_shortfalls = -resampled_shortfalls
        margin *= old.measures[measure]
    is_beyond_chance = bool((resampled_shortfalls > 0).mean() >= CONFIDENCE)
    return shortfall > margin and is_beyond_chance


def worse_measures(new: Trial, old: Trial) -> list[str]:
    """Returns the names of the measures in which the new model is really worse than the old."""
    guarded = list(MARGINS)
    # A model that accepts too much finds more retitled papers, and that is no merit.
    old_accepts_too_much = _is_really_worse(old, new, "precision") and _is_really_worse(old, new, "f05")
    if old_accepts_too_much:
        guarded.remove("retitled_recall")
    return [measure for measure in guarded if _is_really_worse(new, old, measure)]
