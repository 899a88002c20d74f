"""Precision, recall and F0.5, with 95% intervals."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.stats import binomtest

_RESAMPLES = 2000


class GradedPrediction(NamedTuple):
    """One manuscript's prediction against its answer."""

    status: str
    is_right: bool
    has_answer: bool


class Estimate(NamedTuple):
    value: float
    low: float
    high: float

    def __str__(self) -> str:
        return "–" if np.isnan(self.value) else f"{self.value:.3f} ({self.low:.3f}–{self.high:.3f})"


def f_half(precision: float, recall: float) -> float:
    return 1.25 * precision * recall / max(0.25 * precision + recall, 1e-9)


def _share(part: int, whole: int) -> Estimate:
    if not whole:
        return Estimate(np.nan, np.nan, np.nan)
    return Estimate(part / whole, *binomtest(part, whole).proportion_ci(method="wilson"))


def measure(predictions: Sequence[GradedPrediction]) -> dict[str, object]:
    """Wilson intervals for the shares, and a seeded bootstrap over manuscripts for F0.5."""
    made = np.array(
        [(v.status == "published" and v.is_right, v.status == "published", v.has_answer) for v in predictions]
    )
    right, predicted, positives = map(int, made.sum(axis=0))
    kinds, counts = np.unique(made, axis=0, return_counts=True)
    draws = np.random.default_rng(0).multinomial(len(made), counts / len(made), _RESAMPLES) @ kinds.astype(int)
    scores = 1.25 * draws[:, 0] / np.maximum(draws[:, 1] + 0.25 * draws[:, 2], 1e-9)
    reviewed = [v.is_right for v in predictions if v.status == "review"]
    return {
        "rows": len(predictions),
        "precision": _share(right, predicted),
        "recall": _share(right, positives),
        "F0.5": Estimate(
            f_half(right / max(predicted, 1), right / max(positives, 1)), *np.quantile(scores, [0.025, 0.975])
        ),
        "to review": f"{len(reviewed) / len(predictions):.1%}",
        "recall with review": f"{(right + sum(reviewed)) / positives:.3f}" if positives else "–",
    }
