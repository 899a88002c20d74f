"""Counts the answers of a spot check, and estimates from them how much is wrong and how much is published."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.spot_check.answers import Answer
from elsewhere.spot_check.entries import ACCEPTED, MATCHED, SAMPLED, entries_in
from elsewhere.spot_check.intervals import Estimate, Observation, Stratum, estimate_share

ALL = "all"


@dataclass(frozen=True)
class Tally:
    """The figures of one stratum, or of all. `SPOT_CHECKS` explains them."""

    manuscripts: int
    drawn: int
    decided: int
    wrong: int
    share_found: float
    share_wrong: Estimate | None  # None while no answer bears on it
    share_published: Estimate | None


def _tally(strata: Mapping[str, pa.Table], answers: Mapping[str, Answer]) -> Tally:
    sampled = [name for name in strata if name in SAMPLED]
    drawn = {name: entries_in(strata[name].filter(pc.field("draw") != "")) for name in sampled}
    accepted = len(strata.get(ACCEPTED, ()))

    def asked(name: str, question: Callable[[Answer], bool | None], is_presumed_yes: bool) -> Stratum:
        sample = [Observation(entry.chance, question(answers[entry.manuscript_key])) for entry in drawn[name]]
        chances = np.sort(strata[name]["chance"].to_numpy())  # so that no sum depends on the order of the rows
        return Stratum(chances, sample, is_presumed_yes)

    on_error = [asked(name, lambda answer: answer.is_wrong, False) for name in sampled]
    on_fate = [asked(name, lambda answer: answer.is_published, name == MATCHED) for name in sampled]
    given = [answers[entry.manuscript_key] for entries in drawn.values() for entry in entries]
    decided = sum(answer.is_published is not None for answer in given)
    wrong = sum(bool(answer.is_wrong) for answer in given)
    manuscripts = sum(map(len, strata.values()))
    return Tally(
        manuscripts=manuscripts,
        drawn=len(given),
        decided=decided,
        wrong=wrong,
        share_found=(accepted + len(strata.get(MATCHED, ()))) / manuscripts,
        share_wrong=estimate_share(on_error, known_no=accepted) if decided or wrong else None,
        share_published=estimate_share(on_fate, known_yes=accepted) if decided else None,
    )


def tallies_of(entries: pa.Table, answers: Mapping[str, Answer]) -> dict[str, Tally]:
    """Returns a tally for each stratum that has entries, and one for `ALL` of them. Pending ones are left out."""
    by_name = {name: entries.filter(pc.field("stratum") == name) for name in (*SAMPLED, ACCEPTED)}
    strata = {name: rows for name, rows in by_name.items() if len(rows)}
    if not strata:
        return {}
    return {name: _tally({name: rows}, answers) for name, rows in strata.items()} | {ALL: _tally(strata, answers)}
