"""A fitted model as plain data, which needs numpy to run and no scikit-learn.

It is a committee of gradient-boosted forests. Manuscripts fall into folds by their titles, and each member was
fitted without one fold. The committee's mean is used in production; a training pair can always be scored by the
member that never saw it.
"""

import gzip
import json
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

from elsewhere.errors import InputError
from elsewhere.matching.features import NAMES

FORMAT = 1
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


class Model:
    def __init__(self, stored: dict[str, Any]) -> None:
        if stored["format"] > FORMAT or not set(stored["features"]) <= set(NAMES):
            raise InputError(f"The model {stored['version']} was made by a later release. Upgrade Elsewhere.")
        self.stored = stored
        self.version: str = stored["version"]
        self.accept_at: float = stored["accept_at"]
        self.accept_title_at: float = stored["accept_title_at"]  # where there are no authors to compare
        self.review_at: float = stored["review_at"]
        columns = np.array([NAMES.index(name) for name in stored["features"]])
        self._members = [_Forest(member, columns) for member in stored["members"]]

    @classmethod
    def from_bytes(cls, data: bytes) -> "Model":
        return cls(json.loads(gzip.decompress(data)))

    def to_bytes(self) -> bytes:
        return gzip.compress(json.dumps(self.stored, separators=(",", ":")).encode(), mtime=0)

    def probabilities(self, features: np.ndarray) -> np.ndarray:
        return self._calibrated(np.mean([member.logits(features) for member in self._members], axis=0))

    def held_out_logits(self, features: np.ndarray, folds: np.ndarray) -> np.ndarray:
        logits = np.empty(len(features))
        for fold, member in enumerate(self._members):
            logits[folds == fold] = member.logits(features[folds == fold])
        return logits

    def held_out_probabilities(self, features: np.ndarray, folds: np.ndarray) -> np.ndarray:
        return self._calibrated(self.held_out_logits(features, folds))

    def _calibrated(self, logits: np.ndarray) -> np.ndarray:
        slope, shift = self.stored["calibration"]
        return 1 / (1 + np.exp(-np.clip(slope * logits + shift, -30, 30)))


@cache
def shipped_model() -> Model:
    return Model.from_bytes(files(__package__).joinpath("data/model.json.gz").read_bytes())
