"""The shipped model on the training parts, each manuscript scored by the member that never saw it.

Usage: python benchmarks/cross_validate.py LINKAGE_FOLDER ABSTRACTS_FOLDER
"""

import sys
from copy import copy
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from elsewhere.matching.certainty import is_ruled_out
from elsewhere.matching.features import Candidate, compare, matrix
from elsewhere.matching.model import Model, shipped_model
from elsewhere.records import Manuscript
from elsewhere.tracking.dossiers import Dossier
from elsewhere.tracking.scoring.judging import judge_scored
from elsewhere.training.examples import ARTIFICIAL_DATES, EXPORT_VIEWS, fold_of, seen_as
from elsewhere.training.fitting import features_of, folds_of
from elsewhere.training.measures import GradedPrediction, measure
from elsewhere.training.training_set import base_set
from linkage import Searched, search_training_part


class HeldOut(NamedTuple):
    manuscript: Manuscript
    candidates: list[Candidate]
    right: set[str]


def held_out(searched: list[Searched]) -> list[HeldOut]:
    seen = [seen_as(one.manuscript, one.view) for one in searched]
    compared = [compare(manuscript, one.works) for manuscript, one in zip(seen, searched, strict=True)]
    everyone = [candidate for candidates in compared for candidate in candidates]
    folds = np.repeat([fold_of(one.group) for one in searched], list(map(len, compared)))
    for candidate, chance in zip(
        everyone, shipped_model().held_out_probabilities(matrix(everyone), folds), strict=True
    ):
        candidate.probability = chance
    return list(map(HeldOut, seen, compared, (one.right for one in searched)))


def figures(cases: list[HeldOut], model: Model) -> dict[str, object]:
    matches = [
        (judge_scored(Dossier(case.manuscript, [], []), case.candidates, model).match, case.right) for case in cases
    ]
    graded = [GradedPrediction(m.status, bool(m.work and m.work.doi in right), bool(right)) for m, right in matches]
    return measure(graded)


def with_threshold(name: str, value: float) -> Model:
    setattr(model := copy(shipped_model()), name, value)
    return model


def show(rows: dict[str, dict[str, object]]) -> None:
    print(pd.DataFrame(rows).map(str).T.to_string(), end="\n\n", flush=True)


def show_gains(view: str, cases: list[HeldOut]) -> None:
    """Prints how many papers a person would find among the cases whose best article has a low probability."""
    best = []
    for case in cases:
        articles = [one for one in case.candidates if one.kind == "article" and not is_ruled_out(one)]
        if articles:
            likeliest = max(articles, key=lambda one: one.probability)
            best.append({"probability": likeliest.probability, "right": likeliest.work.doi in case.right})
    table = pd.DataFrame(best)
    print(f"Papers to gain, {view}")
    for band, within in table.groupby(pd.cut(table["probability"], [0.02, 0.05, 0.1, 0.2, 0.4])):
        print(f"  {band}: {within['right'].sum()} in {len(within)} cases")


def report(linkage: list[Searched], abstracts: list[Searched]) -> None:
    views = {view: held_out([one for one in linkage if one.view == view]) for view in EXPORT_VIEWS}
    views["abstracts"] = held_out(abstracts)
    bare = [replace(one, works=[replace(work, abstract="") for work in one.works]) for one in abstracts]
    views["abstracts: the manuscript's"] = held_out(bare)
    views["abstracts: none"] = held_out([replace(o, manuscript=replace(o.manuscript, abstract="")) for o in bare])
    show({view: figures(cases, shipped_model()) for view, cases in views.items()})
    for view, name, values in (
        ("full", "accept_at", (0.8, 0.85, 0.88, 0.9, 0.92)),
        ("full", "review_at", (0.05, 0.1, 0.15)),
        ("title_only", "accept_title_at", (0.7, 0.75, 0.8, 0.85)),
        ("abstracts", "accept_abstract_at", (0.6, 0.65, 0.7, 0.75, 0.8, 0.85)),
        ("abstracts", "review_abstract_at", (0.05, 0.1, 0.13, 0.2, 0.4)),
    ):
        show({f"{view}, {name} {value}": figures(views[view], with_threshold(name, value)) for value in values})

    for view in ("full", "title_only", "abstracts"):
        show_gains(view, views[view])

    pairs = base_set().query("view in ('full', @ARTIFICIAL_DATES) and not left_out")
    pairs["predicted"] = shipped_model().held_out_probabilities(features_of(pairs), folds_of(pairs))
    print("Calibration")
    for band, within in pairs.groupby(pd.cut(pairs["predicted"], [0, 0.1, 0.4, 0.7, 0.98, 1])):
        predicted, seen = (np.average(within[name], weights=within["weight"]) for name in ("predicted", "label"))
        print(f"  {band}: {len(within):6,} pairs, predicted {predicted:.3f}, right {seen:.3f}")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    report(search_training_part(Path(sys.argv[1])), search_training_part(Path(sys.argv[2]), [ARTIFICIAL_DATES]))
