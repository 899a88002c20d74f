"""Estimates a share from a stratified sample, with a 95% interval that holds when few or no errors are seen.

Each stratum gets Jeffreys' interval, narrowed for the part of it that was drawn. The strata's distances to their ends
are then added in squares (the "method of variance estimates recovery"). What is not known is not guessed: it counts as
"no" for the lower end and as "yes" for the upper one, so that leaving out the hard cases cannot bend the interval.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

_TAIL = 0.025  # outside each end of the interval


class Estimate(NamedTuple):
    """A share or a count, with the ends of its 95% interval."""

    value: float
    low: float
    high: float

    @property
    def width(self) -> float:
        return self.high - self.low


class Observation(NamedTuple):
    chance: float  # that this manuscript had of being drawn
    is_yes: bool | None  # None if the person has not said


@dataclass(frozen=True)
class Stratum:
    chances: np.ndarray  # of each of its manuscripts, drawn or not
    sample: Sequence[Observation]
    is_presumed_yes: bool  # the estimate, though not its interval, goes by this until any case is decided


def _weighted_share(sample: Sequence[Observation]) -> float:
    """Returns the share of "yes". A manuscript stands for the more others, the smaller its chance was."""
    return math.fsum(1 / one.chance for one in sample if one.is_yes) / math.fsum(1 / one.chance for one in sample)


def _effective_size(chances: np.ndarray, sample: Sequence[Observation]) -> float:
    """Returns the size of a plain random sample that says as much. It is smaller where the chances were unequal.

    Kish's formula sees only the sample. The second also sees a large part that had little chance, and is not in it.
    """
    weights = [1 / one.chance for one in sample]
    by_sample = math.fsum(weights) ** 2 / math.fsum(weight**2 for weight in weights)
    by_design = len(sample) / float(chances.mean() * (1 / chances).mean())
    return min(by_sample, by_design)


def _upper_end(share: float, size: float) -> float:
    from scipy.special import betaincinv  # slow to load, and a home without a check never needs it

    if share == 1:
        return 1.0
    if share == 0:  # Jeffreys' end is too hopeful here, so this is the "rule of three"
        return float(1 - (2 * _TAIL) ** (1 / size))
    return float(betaincinv(share * size + 0.5, (1 - share) * size + 0.5, 1 - _TAIL))


def _count_and_margin(stratum: Stratum, side: bool) -> tuple[float, float]:
    """Returns how many are on this side if all that is unknown is, and by how many more chance could raise that."""
    chances = stratum.chances[stratum.chances > 0]
    if not stratum.sample:
        return len(stratum.chances), 0.0
    sample = [Observation(one.chance, one.is_yes in (side, None)) for one in stratum.sample]
    share = _weighted_share(sample)
    size = _effective_size(chances, sample)
    share_unseen = max(1 - size / len(chances), 0)
    upper_end = share + (_upper_end(share, size) - share) * math.sqrt(share_unseen)
    most_possible = len(chances) - sum(not one.is_yes for one in sample)
    highest = min(math.ceil(round(upper_end * len(chances), 6)), most_possible)
    count = min(share * len(chances), highest)
    without_chance = len(stratum.chances) - len(chances)
    return count + without_chance, highest - count


def _most_on_side(strata: Sequence[Stratum], side: bool) -> float:
    counts, margins = zip(*(_count_and_margin(stratum, side) for stratum in strata), strict=True)
    return math.fsum(counts) + math.hypot(*margins)


def _likeliest_count(stratum: Stratum) -> float:
    decided = [one for one in stratum.sample if one.is_yes is not None]
    return len(stratum.chances) * (_weighted_share(decided) if decided else stratum.is_presumed_yes)


def estimate_share(strata: Sequence[Stratum], known_yes: int = 0, known_no: int = 0) -> Estimate:
    """Returns the share of "yes" among the strata's manuscripts, and some others whose answers are known."""
    sampled = sum(len(stratum.chances) for stratum in strata)
    low = sampled - _most_on_side(strata, False) if strata else 0.0
    high = _most_on_side(strata, True) if strata else 0.0
    value = min(max(math.fsum(map(_likeliest_count, strata)), low), high)
    everything = sampled + known_yes + known_no
    return Estimate(*((count + known_yes) / everything for count in (value, low, high)))
