"""Fit a model with scikit-learn, and write it down as plain data."""

from typing import Any

import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.linear_model import LogisticRegression

from elsewhere.errors import ElsewhereError
from elsewhere.matching.features import FEATURES, NAMES
from elsewhere.matching.model import FORMAT, Model
from elsewhere.records import digest
from elsewhere.training.examples import FOLDS, VIEWS, fold_of

# Chosen by cross-validation on the training part, in steps of 0.05: the highest thresholds that keep recall at 0.955
# with authors and 0.88 by the title alone, and a review band of about one row in twenty.
ACCEPT_AT, ACCEPT_TITLE_AT, REVIEW_AT = 0.7, 0.8, 0.05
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


def fit(examples: pd.DataFrame) -> Model:
    """`examples` has the features, `group`, `view`, `label` and perhaps `weight`."""
    features, labels, folds = features_of(examples), examples["label"].to_numpy(dtype=bool), folds_of(examples)
    weights = (examples["view"].map(VIEWS) * examples.get("weight", 1.0)).to_numpy(dtype=float)
    directions = [direction for direction, _ in FEATURES.values()]
    members, logits = [], np.empty(len(labels))
    for fold in range(FOLDS):
        forest = HistGradientBoostingClassifier(
            **TREES, monotonic_cst=directions, early_stopping=False, random_state=fold
        )
        forest.fit(features[folds != fold], labels[folds != fold], sample_weight=weights[folds != fold])
        logits[folds == fold] = forest.decision_function(features[folds == fold])
        members.append(_export_trees(forest))
    platt = LogisticRegression(C=100).fit(logits[:, None], labels, sample_weight=weights)
    stored = {
        "format": FORMAT,
        "features": list(NAMES),
        "accept_at": ACCEPT_AT,
        "accept_title_at": ACCEPT_TITLE_AT,
        "review_at": REVIEW_AT,
        "calibration": [round(platt.coef_.item(), 6), round(platt.intercept_.item(), 6)],
        "members": members,
    }
    model = Model({"version": digest(stored)[:10], **stored})
    if not np.allclose(model.held_out_logits(features, folds), logits, atol=1e-3):
        raise ElsewhereError("This scikit-learn stores trees in another way. Install the one in requirements.txt.")
    return model
