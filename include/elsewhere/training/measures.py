"""Computes precision, recall and F0.5 over manuscripts, with 95% intervals."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.stats import binomtest

_RESAMPLES = 2000


class GradedPrediction(NamedTuple):
    """A method's prediction for one manuscript, checked against the known answer."""

    status: str
    is_right: bool  # whether the DOI that it gives is a published version
    has_answer: bool  # whether there is one


class Estimate(NamedTuple):
    """A measure with its 95% interval."""

    value: float
    low: float
    high: float

    def __str__(self) -> str:
        return "–" if np.isnan(self.value) else f"{self.value:.3f} ({self.low:.3f}–{self.high:.3f})"


def f_half(precision: float, recall: float) -> float:
    """Returns F0.5, a mean of the two that favours precision."""
    return 1.25 * precision * recall / max(0.25 * precision + recall, 1e-9)


def _share(part: int, whole: int) -> Estimate:
    """Returns a share with its Wilson interval."""
    if not whole:
        return Estimate(np.nan, np.nan, np.nan)
    low, high = binomtest(part, whole).proportion_ci(method="wilson")
    return Estimate(part / whole, low, high)


def _f_half_interval(outcomes: np.ndarray) -> tuple[float, float]:
    """Returns the interval of F0.5, by a seeded bootstrap over the rows that `measure` makes.

    There are only a few kinds of row, so a resample is drawn as a count of each kind.
    """
    kinds, counts = np.unique(outcomes, axis=0, return_counts=True)
    drawn = np.random.default_rng(0).multinomial(len(outcomes), counts / len(outcomes), _RESAMPLES)
    right, predicted, published = (drawn @ kinds.astype(int)).T
    scores = 1.25 * right / np.maximum(predicted + 0.25 * published, 1e-9)
    low, high = np.quantile(scores, [0.025, 0.975])
    return low, high


def measure(predictions: Sequence[GradedPrediction]) -> dict[str, object]:
    """Returns the measures of one method's predictions, under the headings that `elsewhere evaluate` prints."""
    # For each manuscript: whether it was rightly called published, was called so at all, and really was published.
    outcomes = np.array(
        [(one.status == "published" and one.is_right, one.status == "published", one.has_answer) for one in predictions]
    )
    right, predicted, published = map(int, outcomes.sum(axis=0))
    f_score = f_half(precision=right / max(predicted, 1), recall=right / max(published, 1))
    to_review = [one for one in predictions if one.status == "review"]
    right_after_review = right + sum(one.is_right for one in to_review)
    return {
        "rows": len(predictions),
        "precision": _share(right, predicted),
        "recall": _share(right, published),
        "F0.5": Estimate(f_score, *_f_half_interval(outcomes)),
        "to review": f"{len(to_review) / len(predictions):.1%}",
        "recall with review": f"{right_after_review / published:.3f}" if published else "–",
    }
