"""A fitted model as plain data, which needs numpy to run and no scikit-learn.

It is a committee of gradient-boosted forests. Manuscripts fall into folds by their titles, and each member was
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
THRESHOLDS = ("accept_at", "accept_abstract_at", "accept_title_at", "accept_link_at", "review_at", "review_abstract_at")
WITH_ABSTRACT = "work_title_covered"  # the feature that is there whenever the manuscript's abstract counts
_BLOCK = 256  # rows at a time, so that the working arrays stay in the processor's cache


class _Forest:
    """Trees as flat lists. A leaf is its own two children, so that all rows can take the same number of steps."""

    def __init__(self, stored: dict[str, Any], columns: np.ndarray) -> None:
        self._bias, self._depth = stored["bias"], stored["depth"]
        self._roots = np.array(stored["roots"], dtype=np.intp)
        self._value = np.array(stored["value"])
        self._threshold = np.array(stored["threshold"])
        # Each feature is offered twice, with what is missing as very low and as very high.
        self._column = columns[stored["feature"]] + np.where(stored["missing_left"], 0, len(NAMES))
        self._children = np.array([stored["left"], stored["right"]], dtype=np.intp).T.ravel()

    def logits(self, features: np.ndarray) -> np.ndarray:
        both = np.hstack([np.nan_to_num(features, nan=-1e30), np.nan_to_num(features, nan=1e30)])
        logits = np.empty(len(both))
        for start in range(0, len(both), _BLOCK):
            block = both[start : start + _BLOCK]
            flat, offsets = block.ravel(), np.arange(len(block))[:, None] * block.shape[1]
            nodes = np.broadcast_to(self._roots, (len(block), len(self._roots)))
            for _ in range(self._depth):
                right = flat.take(offsets + self._column.take(nodes)) > self._threshold.take(nodes)
                nodes = self._children.take(2 * nodes + right)
            logits[start : start + _BLOCK] = self._value.take(nodes).sum(axis=1) + self._bias
        return logits


# What can be compared, the fullest first. Each view is known by its first feature.
ABSTRACT_VIEWS = {
    "both": [
        name for prefix in ("abstract_", "work_title_", "own_title_") for name in NAMES if name.startswith(prefix)
    ],
    "manuscript": [name for name in NAMES if name.startswith("work_title_")],
    "work": [name for name in NAMES if name.startswith("own_title_")],
}


def columns_of(features: np.ndarray, names: Iterable[str]) -> np.ndarray:
    return features[:, [NAMES.index(name) for name in names]]


def has_feature(features: np.ndarray, name: str) -> np.ndarray:
    return ~np.isnan(features[:, NAMES.index(name)])


def _revised(logits: np.ndarray, features: np.ndarray, sums: dict[str, Any]) -> np.ndarray:
    revised, is_waiting = logits.copy(), np.ones(len(logits), dtype=bool)
    for view, stored in sums.items():
        rows = is_waiting & has_feature(features, ABSTRACT_VIEWS[view][0])
        values = np.nan_to_num(columns_of(features[rows], stored["weights"])).astype(float)
        revised[rows] = (
            stored["bias"] + stored["slope"] * logits[rows] + (values * list(stored["weights"].values())).sum(axis=1)
        )
        is_waiting &= ~rows
    return revised


def _probabilities(logits: np.ndarray) -> np.ndarray:
    return 1 / (1 + np.exp(-np.clip(logits, -30, 30)))


class Model:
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
        self._sums = stored.get("abstract_sums", [{}] * len(stored["members"]))
        columns = np.array([NAMES.index(name) for name in stored["features"]])
        self._members = [_Forest(member, columns) for member in stored["members"]]

    @classmethod
    def from_bytes(cls, data: bytes) -> "Model":
        return cls(json.loads(gzip.decompress(data)))

    def to_bytes(self) -> bytes:
        return gzip.compress(json.dumps(self.stored, separators=(",", ":")).encode(), mtime=0)

    def accept_thresholds(self, features: np.ndarray) -> np.ndarray:
        with_authors = np.where(has_feature(features, WITH_ABSTRACT), self.accept_abstract_at, self.accept_at)
        return np.where(has_feature(features, "authors_kept"), with_authors, self.accept_title_at)

    def probabilities(self, features: np.ndarray) -> np.ndarray:
        logits = self._calibrated(np.mean([member.logits(features) for member in self._members], axis=0))
        return _probabilities(np.mean([_revised(logits, features, sums) for sums in self._sums], axis=0))

    def held_out_logits(self, features: np.ndarray, folds: np.ndarray) -> np.ndarray:
        """The forests' own, before calibration and abstracts."""
        logits = np.empty(len(features))
        for fold, member in enumerate(self._members):
            logits[folds == fold] = member.logits(features[folds == fold])
        return logits

    def held_out_probabilities(self, features: np.ndarray, folds: np.ndarray) -> np.ndarray:
        logits = self._calibrated(self.held_out_logits(features, folds))
        for fold, sums in enumerate(self._sums):
            logits[folds == fold] = _revised(logits[folds == fold], features[folds == fold], sums)
        return _probabilities(logits)

    def _calibrated(self, logits: np.ndarray) -> np.ndarray:
        slope, shift = self.stored["calibration"]
        return np.asarray(slope * logits + shift)


@cache
def shipped_model() -> Model:
    return Model.from_bytes(files(__package__).joinpath("data/model.json.gz").read_bytes())
