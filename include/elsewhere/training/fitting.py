"""Fit a model with scikit-learn, and write it down as plain data."""

from typing import Any

import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.linear_model import LogisticRegression

from elsewhere.errors import ElsewhereError
from elsewhere.matching.features import FEATURES, NAMES, TIMELY
from elsewhere.matching.model import ABSTRACT_VIEWS, FORMAT, Model, columns_of, has_feature
from elsewhere.records import digest
from elsewhere.runs.progress import Progress, no_progress
from elsewhere.training.examples import ARTIFICIAL_DATES, FOLDS, VIEWS, fold_of

# Chosen by `benchmarks/cross_validate.py` on the training parts. docs/matching.md gives the rules.
THRESHOLDS = {
    "accept_at": 0.88, "accept_abstract_at": 0.75, "accept_title_at": 0.8, "accept_link_at": 0.7,
    "review_at": 0.05, "review_abstract_at": 0.4,
}  # fmt: skip
# `years_later` would teach that a late paper is another one, which is true of preprints and not of rejections.
FOREST_FEATURES = [name for name in NAMES if name != "years_later" and name not in ABSTRACT_VIEWS["both"]]
_OVERSAMPLED = 0.3  # that benchmark has three times the natural share of retitled papers
_FEWEST_PAIRS = 30  # of either label, for a view of the abstracts to be learnt
TREES: dict[str, Any] = {
    "max_iter": 240, "learning_rate": 0.08, "max_depth": 3, "min_samples_leaf": 30, "l2_regularization": 3.0,
    "max_features": 0.3,
}  # fmt: skip


def features_of(examples: pd.DataFrame) -> np.ndarray:
    return examples[list(NAMES)].to_numpy(dtype=np.float32, na_value=np.nan)


def folds_of(examples: pd.DataFrame) -> np.ndarray:
    return examples["group"].map(fold_of).to_numpy()


def _export_trees(forest: HistGradientBoostingClassifier) -> dict[str, Any]:
    # scikit-learn has no public view of these trees, so `fit` checks the copy against the original.
    trees = [predictors[0].nodes for predictors in forest._predictors]
    roots = np.cumsum([0] + [len(tree) for tree in trees[:-1]])
    nodes, starts = np.concatenate(trees), np.repeat(roots, [len(tree) for tree in trees])
    is_leaf, own = nodes["is_leaf"].astype(bool), np.arange(len(nodes))
    return {
        "bias": float(forest._baseline_prediction.item()),
        "depth": int(nodes["depth"].max()),
        "roots": roots.tolist(),
        "feature": nodes["feature_idx"].tolist(),
        "threshold": np.clip(nodes["num_threshold"], -1e20, 1e20).tolist(),
        "missing_left": nodes["missing_go_to_left"].tolist(),
        "left": np.where(is_leaf, own, nodes["left"] + starts).tolist(),
        "right": np.where(is_leaf, own, nodes["right"] + starts).tolist(),
        "value": np.where(is_leaf, nodes["value"], 0).round(7).tolist(),
    }


def _for_forests(examples: pd.DataFrame, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Pairs whose dates are artificial teach nothing about dates: the early ones are left out, and the rest timely."""
    features, at = columns_of(features_of(examples), FOREST_FEATURES), FOREST_FEATURES.index("timeliness")
    is_artificial = (examples["view"] == ARTIFICIAL_DATES).to_numpy()
    weights = weights * np.where(is_artificial, _OVERSAMPLED * ~(features[:, at] < 0), 1)
    features[is_artificial, at] = TIMELY
    return features, weights


def _fit_sum(
    logits: np.ndarray, values: np.ndarray, names: list[str], labels: np.ndarray, weights: np.ndarray
) -> dict[str, Any]:
    inputs = np.column_stack([logits, np.nan_to_num(values)])
    mean, spread = inputs.mean(axis=0), inputs.std(axis=0) + 1e-9
    regression = LogisticRegression(C=0.3, max_iter=500).fit((inputs - mean) / spread, labels, sample_weight=weights)
    slope, *others = factors = regression.coef_[0] / spread
    return {
        "bias": round(float(regression.intercept_[0] - factors @ mean), 5),
        "slope": round(float(slope), 5),
        "weights": {name: round(float(factor), 5) for name, factor in zip(names, others, strict=True)},
    }


def _fit_sums(logits: np.ndarray, features: np.ndarray, labels: np.ndarray, weights: np.ndarray) -> dict[str, Any]:
    """A pair that has both abstracts also teaches the views that lack either."""
    sums = {}
    for view, names in ABSTRACT_VIEWS.items():
        rows = has_feature(features, names[0])
        if min(labels[rows].sum(), (~labels[rows]).sum()) >= _FEWEST_PAIRS:
            sums[view] = _fit_sum(logits[rows], columns_of(features[rows], names), names, labels[rows], weights[rows])
    return sums


def fit(examples: pd.DataFrame, on_member: Progress = no_progress) -> Model:
    """`examples` has the features, `group`, `view`, `label` and perhaps `weight`. `on_member` counts the forests."""
    features, labels, folds = features_of(examples), examples["label"].to_numpy(dtype=bool), folds_of(examples)
    weights = (examples["view"].map(VIEWS) * examples.get("weight", 1.0)).to_numpy(dtype=float)
    taught, taught_weights = _for_forests(examples, weights)
    directions = [FEATURES[name][0] for name in FOREST_FEATURES]
    members, logits = [], np.empty(len(labels))
    for fold in range(FOLDS):
        forest = HistGradientBoostingClassifier(
            **TREES, monotonic_cst=directions, early_stopping=False, random_state=fold
        )
        rows = (folds != fold) & (taught_weights > 0)
        forest.fit(taught[rows], labels[rows], sample_weight=taught_weights[rows])
        logits[folds == fold] = forest.decision_function(columns_of(features[folds == fold], FOREST_FEATURES))
        members.append(_export_trees(forest))
        on_member(1)
    platt = LogisticRegression(C=100).fit(logits[:, None], labels, sample_weight=weights)
    slope, shift = round(platt.coef_.item(), 6), round(platt.intercept_.item(), 6)
    others = (folds != fold for fold in range(FOLDS))
    stored = {
        "format": FORMAT,
        "features": FOREST_FEATURES,
        **THRESHOLDS,
        "calibration": [slope, shift],
        "members": members,
        "abstract_sums": [_fit_sums(slope * logits[r] + shift, features[r], labels[r], weights[r]) for r in others],
    }
    model = Model({"version": digest(stored)[:10], **stored})
    if not np.allclose(model.held_out_logits(features, folds), logits, atol=1e-3):
        raise ElsewhereError("This scikit-learn stores trees in another way. Install the one in requirements.txt.")
    return model
