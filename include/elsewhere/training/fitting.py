"""Fits a model with scikit-learn, and writes it down as the plain data that matching/model.py runs."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import expit
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.linear_model import LogisticRegression

from elsewhere.errors import ElsewhereError
from elsewhere.matching.features import FEATURES, NAMES, TIMELY
from elsewhere.matching.model import ABSTRACT_VIEWS, FORMAT, Model, columns_of, has_feature
from elsewhere.records import digest
from elsewhere.runs.progress import Progress, no_progress
from elsewhere.training.examples import ARTIFICIAL_DATES, BASE, FOLDS, VIEWS, fold_of

# Chosen by `benchmarks/cross_validate.py` on the training parts. docs/matching.md gives the rules.
THRESHOLDS = {
    "accept_at": 0.9,
    "accept_abstract_at": 0.75,
    "accept_title_at": 0.75,
    "accept_link_at": 0.7,
    "review_at": 0.1,
    "review_abstract_at": 0.13,
    "review_title_at": 0.05,
}
# `years_later` would teach that a late paper is another one, which is true of preprints and not of rejections.
FOREST_FEATURES = [name for name in NAMES if name != "years_later" and name not in ABSTRACT_VIEWS["both"]]
TREES: dict[str, Any] = {
    "max_iter": 240,
    "learning_rate": 0.08,
    "max_depth": 3,
    "min_samples_leaf": 30,
    "l2_regularization": 3.0,
    "max_features": 0.2,
}
_ARTIFICIAL_WEIGHT = 0.3  # the benchmark with artificial dates has three times the natural share of retitled papers
_MOST_OF_TEAM = 0.5  # share of the manuscript's authors
_FEWEST_PAIRS = 30  # of either label, for a view of the abstracts to be learnt
_LARGEST_THRESHOLD = 1e20  # stands for infinity, which JSON lacks
_VERSION_LENGTH = 10  # hexadecimal digits


class _Pairs(NamedTuple):
    """The examples that one member's sums are fitted to."""

    logits: np.ndarray  # by the forests, calibrated
    features: np.ndarray
    labels: np.ndarray
    weights: np.ndarray
    level_weights: np.ndarray  # 0 for those that must not move the probabilities as a whole

    def only(self, rows: np.ndarray) -> "_Pairs":
        return _Pairs(*(column[rows] for column in self))


def features_of(examples: pd.DataFrame) -> np.ndarray:
    return examples[list(NAMES)].to_numpy(dtype=np.float32, na_value=np.nan)


def folds_of(examples: pd.DataFrame) -> np.ndarray:
    return examples["group"].map(fold_of).to_numpy()


def fit(examples: pd.DataFrame, on_member: Progress = no_progress) -> Model:
    """Fits a model: a forest without each fold, then their calibration, and then the sums for abstracts.

    `examples` has the features, `group`, `view`, `label`, `left_out`, `origin` and `weight`.
    `on_member` counts the forests.
    """
    features = features_of(examples)
    folds = folds_of(examples)
    labels = examples["label"].to_numpy(dtype=bool)
    weights = (examples["view"].map(VIEWS) * examples["weight"]).to_numpy(dtype=float)

    forest_features, forest_weights = _for_forests(examples, weights)
    members = []
    held_out_logits = np.empty(len(labels))
    for fold in range(FOLDS):
        held_out = folds == fold
        taught = ~held_out & (forest_weights > 0)
        forest = _new_forest(seed=fold)
        forest.fit(forest_features[taught], labels[taught], sample_weight=forest_weights[taught])
        held_out_logits[held_out] = forest.decision_function(columns_of(features[held_out], FOREST_FEATURES))
        members.append(_export_trees(forest))
        on_member(1)

    level_weights = np.where(_sets_the_level(examples), weights, 0)
    slope, shift = _fit_calibration(held_out_logits, labels, level_weights)
    calibrated = slope * held_out_logits + shift
    abstract_sums = []
    for fold in range(FOLDS):
        taught = folds != fold
        pairs = _Pairs(calibrated[taught], features[taught], labels[taught], weights[taught], level_weights[taught])
        abstract_sums.append(_fit_abstract_sums(pairs))

    stored = {
        "format": FORMAT,
        "features": FOREST_FEATURES,
        **THRESHOLDS,
        "calibration": [slope, shift],
        "members": members,
        "abstract_sums": abstract_sums,
    }
    model = Model({"version": digest(stored)[:_VERSION_LENGTH], **stored})
    if not np.allclose(model.held_out_logits(features, folds), held_out_logits, atol=1e-3):
        raise ElsewhereError("This scikit-learn stores trees in another way. Install the one in requirements.txt.")
    return model


def _sets_the_level(examples: pd.DataFrame) -> np.ndarray:
    """Returns, for each example, whether it may move all probabilities up or down.

    The thresholds were chosen for the base set's share of sisters. Further left-out papers teach what a sister looks
    like. If they also taught that sisters are more common, every threshold would in effect be raised.
    """
    return (~examples["left_out"].astype(bool) | (examples["origin"] == BASE)).to_numpy()


def _for_forests(examples: pd.DataFrame, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Returns the features and the weights that the forests are fitted with.

    Pairs whose dates are artificial must teach nothing about dates: the early ones weigh nothing, and the rest count
    as timely. Nor must those of left-out papers, which have none: they borrow the dates of other wrong pairs.
    """
    features = columns_of(features_of(examples), FOREST_FEATURES)
    timeliness = FOREST_FEATURES.index("timeliness")
    is_artificial = (examples["view"] == ARTIFICIAL_DATES).to_numpy()
    is_early = features[:, timeliness] < 0
    factors = np.ones(len(examples))
    factors[is_artificial] = _ARTIFICIAL_WEIGHT
    factors[is_artificial & is_early] = 0
    features[is_artificial, timeliness] = TIMELY

    is_left_out = examples["left_out"].to_numpy(dtype=bool)
    is_dated = ~np.isnan(features[:, timeliness])
    is_wrong_by_team = ~examples["label"].to_numpy(dtype=bool) & (examples["authors_kept"] > _MOST_OF_TEAM).to_numpy()
    real_dates = features[is_dated & is_wrong_by_team & ~is_left_out & ~is_artificial, timeliness]
    if len(real_dates):
        borrowers = is_left_out & is_dated
        features[borrowers, timeliness] = np.random.default_rng(0).choice(real_dates, borrowers.sum())
    return features, weights * factors


def _new_forest(seed: int) -> HistGradientBoostingClassifier:
    """Returns an unfitted forest in which each feature can move the probability only in its declared direction."""
    directions = [direction for name, (direction, _) in FEATURES.items() if name in FOREST_FEATURES]
    return HistGradientBoostingClassifier(**TREES, monotonic_cst=directions, early_stopping=False, random_state=seed)


def _export_trees(forest: HistGradientBoostingClassifier) -> dict[str, Any]:
    """Writes a forest as flat lists, in which the nodes of all trees are numbered through.

    scikit-learn has no public view of these trees, so `fit` checks the copy against the original.
    """
    trees = [predictors[0].nodes for predictors in forest._predictors]
    sizes = [len(tree) for tree in trees]
    roots = np.cumsum([0, *sizes[:-1]])
    nodes = np.concatenate(trees)
    own_number = np.arange(len(nodes))
    own_root = np.repeat(roots, sizes)
    is_leaf = nodes["is_leaf"].astype(bool)
    return {
        "bias": float(forest._baseline_prediction.item()),
        "depth": int(nodes["depth"].max()),
        "roots": roots.tolist(),
        "feature": nodes["feature_idx"].tolist(),
        "threshold": np.clip(nodes["num_threshold"], -_LARGEST_THRESHOLD, _LARGEST_THRESHOLD).tolist(),
        "missing_left": nodes["missing_go_to_left"].tolist(),
        "left": np.where(is_leaf, own_number, nodes["left"] + own_root).tolist(),
        "right": np.where(is_leaf, own_number, nodes["right"] + own_root).tolist(),
        "value": np.where(is_leaf, nodes["value"], 0).round(7).tolist(),
    }


def _fit_calibration(logits: np.ndarray, labels: np.ndarray, weights: np.ndarray) -> tuple[float, float]:
    """Returns the slope and the shift that make the forests' logits true odds, by Platt's method."""
    regression = LogisticRegression(C=100).fit(logits[:, None], labels, sample_weight=weights)
    return round(regression.coef_.item(), 6), round(regression.intercept_.item(), 6)


def _fit_abstract_sums(pairs: _Pairs) -> dict[str, Any]:
    """Fits a weighted sum for each view of the abstracts that has enough pairs.

    A pair that has both abstracts also teaches the views that lack either.
    """
    sums = {}
    for view, names in ABSTRACT_VIEWS.items():
        in_view = pairs.only(has_feature(pairs.features, names[0]))
        labels = in_view.labels[in_view.level_weights > 0]
        if min(labels.sum(), (~labels).sum()) >= _FEWEST_PAIRS:
            sums[view] = _fit_sum(in_view, names)
    return sums


def _shift_to_level(logits: np.ndarray, pairs: _Pairs) -> float:
    """Returns what to add to the logits, so that they expect as many right pairs as those that set the level have."""
    if np.array_equal(pairs.level_weights, pairs.weights):  # a regression has seen to that
        return 0.0
    shift: float = brentq(lambda shift: pairs.level_weights @ (expit(logits + shift) - pairs.labels), -50, 50)
    return shift


def _fit_sum(pairs: _Pairs, names: list[str]) -> dict[str, Any]:
    """Fits a logistic regression on the forests' logit and the named features."""
    inputs = np.column_stack([pairs.logits, np.nan_to_num(columns_of(pairs.features, names))])
    mean = inputs.mean(axis=0)
    spread = inputs.std(axis=0) + 1e-9
    standardised = (inputs - mean) / spread
    regression = LogisticRegression(C=0.3, max_iter=500).fit(standardised, pairs.labels, sample_weight=pairs.weights)

    # Back in the features' own units, so that the model needs no mean or spread.
    factors = regression.coef_[0] / spread
    bias = regression.intercept_[0] - factors @ mean
    bias += _shift_to_level(inputs @ factors + bias, pairs)
    slope, *feature_factors = factors
    return {
        "bias": round(float(bias), 5),
        "slope": round(float(slope), 5),
        "weights": {name: round(float(factor), 5) for name, factor in zip(names, feature_factors, strict=True)},
    }
