"""Turns features into probabilities, by a fitted model that is plain data and needs no scikit-learn to run.

The model is a committee of gradient-boosted forests. Manuscripts fall into folds by their titles, and each member was
fitted without one fold. The committee's mean is used in production; a training pair can always be scored by the
member that never saw it.

The forests see titles, teams and dates. Where there are abstracts, a weighted sum then revises their answer: the hard
cases are few, and on them a linear model does better than more trees.
"""

import gzip
import json
from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

from elsewhere.errors import InputError
from elsewhere.matching.features import NAMES

FORMAT = 2
THRESHOLDS = (
    "accept_at", "accept_abstract_at", "accept_title_at", "accept_link_at",
    "review_at", "review_abstract_at", "review_title_at",
)  # fmt: skip
WITH_ABSTRACT = "work_title_covered"  # the feature that is there whenever the manuscript's abstract counts
_BLOCK = 256  # rows at a time, so that the working arrays stay in the processor's cache
_BEYOND_ANY_THRESHOLD = 1e30
_LARGEST_LOGIT = 30  # a larger one changes no probability, and could overflow


def _features_starting(prefix: str) -> list[str]:
    return [name for name in NAMES if name.startswith(prefix)]


# The features that exist where both sides have an abstract, or only the manuscript, or only the work. Each of these
# views has a weighted sum of its own, and a pair gets the first view whose first feature it has.
ABSTRACT_VIEWS = {
    "both": _features_starting("abstract_") + _features_starting("work_title_") + _features_starting("own_title_"),
    "manuscript": _features_starting("work_title_"),
    "work": _features_starting("own_title_"),
}


def columns_of(features: np.ndarray, names: Iterable[str]) -> np.ndarray:
    """Returns the named columns of a matrix of features."""
    return features[:, [NAMES.index(name) for name in names]]


def has_feature(features: np.ndarray, name: str) -> np.ndarray:
    """Returns, for each row of a matrix of features, whether it has this one."""
    return ~np.isnan(features[:, NAMES.index(name)])


class _Forest:
    """One member's trees, as flat arrays with an entry for each node.

    All rows go down all trees at once. A leaf is its own two children, so that all can take the same number of steps.
    """

    def __init__(self, stored: dict[str, Any], columns: np.ndarray) -> None:
        self._bias = stored["bias"]
        self._depth = stored["depth"]
        self._roots = np.array(stored["roots"], dtype=np.intp)
        self._value = np.array(stored["value"])
        self._threshold = np.array(stored["threshold"])
        # `logits` offers each feature twice: first with what is missing as very low, and then as very high.
        # A node reads the copy that sends a missing value its way.
        self._column = columns[stored["feature"]] + np.where(stored["missing_left"], 0, len(NAMES))
        # A node's left child is at twice its number, and its right child after that.
        self._children = np.array([stored["left"], stored["right"]], dtype=np.intp).T.ravel()

    def logits(self, features: np.ndarray) -> np.ndarray:
        missing_as_low = np.nan_to_num(features, nan=-_BEYOND_ANY_THRESHOLD)
        missing_as_high = np.nan_to_num(features, nan=_BEYOND_ANY_THRESHOLD)
        doubled = np.hstack([missing_as_low, missing_as_high])
        logits = np.empty(len(doubled))
        for start in range(0, len(doubled), _BLOCK):
            leaves = self._leaves(doubled[start : start + _BLOCK])
            logits[start : start + _BLOCK] = self._value.take(leaves).sum(axis=1) + self._bias
        return logits

    def _leaves(self, block: np.ndarray) -> np.ndarray:
        """Returns the leaf that each row reaches in each tree."""
        row_count, column_count = block.shape
        cells = block.ravel()
        row_starts = np.arange(row_count)[:, None] * column_count
        nodes = np.broadcast_to(self._roots, (row_count, len(self._roots)))
        for _ in range(self._depth):
            values = cells.take(row_starts + self._column.take(nodes))
            goes_right = values > self._threshold.take(nodes)
            nodes = self._children.take(2 * nodes + goes_right)
        return nodes


def _revised_by_abstracts(logits: np.ndarray, features: np.ndarray, sums: dict[str, Any]) -> np.ndarray:
    """Revises the forests' logits by one member's weighted sums. A row without abstracts keeps its logit."""
    revised = logits.copy()
    is_unrevised = np.ones(len(logits), dtype=bool)
    for view, stored in sums.items():
        rows = is_unrevised & has_feature(features, ABSTRACT_VIEWS[view][0])
        weights = stored["weights"]
        values = np.nan_to_num(columns_of(features[rows], weights)).astype(float)
        weighted_sum = (values * list(weights.values())).sum(axis=1)
        revised[rows] = stored["bias"] + stored["slope"] * logits[rows] + weighted_sum
        is_unrevised &= ~rows
    return revised


def _probabilities(logits: np.ndarray) -> np.ndarray:
    return 1 / (1 + np.exp(-np.clip(logits, -_LARGEST_LOGIT, _LARGEST_LOGIT)))


class Model:
    """A committee of forests, with the probabilities from which a match is accepted or goes to review."""

    def __init__(self, stored: dict[str, Any]) -> None:
        if stored["format"] > FORMAT or not set(stored["features"]) <= set(NAMES):
            raise InputError(f"The model {stored['version']} was made by a later release. Upgrade Elsewhere.")
        self.stored = stored
        self.version: str = stored["version"]
        self.accept_at: float = stored["accept_at"]
        self.accept_title_at: float = stored["accept_title_at"]  # where there are no authors to compare
        self.review_at: float = stored["review_at"]
        # A model of format 1 knows no abstracts, and has one threshold for all jobs.
        self.accept_link_at: float = stored.get("accept_link_at", self.accept_at)  # where no author can be accused
        self.accept_abstract_at: float = stored.get("accept_abstract_at", self.accept_at)  # where ours has one
        self.review_abstract_at: float = stored.get("review_abstract_at", self.review_at)
        self.review_title_at: float = stored.get("review_title_at", self.review_at)
        self._sums = stored.get("abstract_sums", [{}] * len(stored["members"]))
        columns = np.array([NAMES.index(name) for name in stored["features"]])
        self._members = [_Forest(member, columns) for member in stored["members"]]

    @classmethod
    def from_bytes(cls, data: bytes) -> "Model":
        return cls(json.loads(gzip.decompress(data)))

    def to_bytes(self) -> bytes:
        return gzip.compress(json.dumps(self.stored, separators=(",", ":")).encode(), mtime=0)

    def accept_thresholds(self, features: np.ndarray) -> np.ndarray:
        """Returns, for each row, the probability from which a submission's match is accepted."""
        with_authors = np.where(has_feature(features, WITH_ABSTRACT), self.accept_abstract_at, self.accept_at)
        return np.where(has_feature(features, "authors_kept"), with_authors, self.accept_title_at)

    def probabilities(self, features: np.ndarray) -> np.ndarray:
        """Returns, for each row, the whole committee's probability that the work is the manuscript."""
        by_member = [member.logits(features) for member in self._members]
        logits = self._calibrated(np.mean(by_member, axis=0))
        revised_by_member = [_revised_by_abstracts(logits, features, sums) for sums in self._sums]
        return _probabilities(np.mean(revised_by_member, axis=0))

    def held_out_logits(self, features: np.ndarray, folds: np.ndarray) -> np.ndarray:
        """Returns each row's logit by the forest that never saw its fold, before calibration and abstracts."""
        logits = np.empty(len(features))
        for fold, member in enumerate(self._members):
            rows = folds == fold
            logits[rows] = member.logits(features[rows])
        return logits

    def held_out_probabilities(self, features: np.ndarray, folds: np.ndarray) -> np.ndarray:
        """Returns each row's probability by the member that never saw its fold."""
        logits = self._calibrated(self.held_out_logits(features, folds))
        for fold, sums in enumerate(self._sums):
            rows = folds == fold
            logits[rows] = _revised_by_abstracts(logits[rows], features[rows], sums)
        return _probabilities(logits)

    def _calibrated(self, logits: np.ndarray) -> np.ndarray:
        slope, shift = self.stored["calibration"]
        return np.asarray(slope * logits + shift)


@cache
def shipped_model() -> Model:
    return Model.from_bytes(files(__package__).joinpath("data/model.json.gz").read_bytes())
