"""The shipped model on the training part, each manuscript scored by the member that never saw it.

Usage: python benchmarks/cross_validate.py LINKAGE_FOLDER
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from elsewhere.matching.decision import decide
from elsewhere.matching.features import compare, matrix
from elsewhere.matching.model import shipped_model
from elsewhere.training.examples import VIEWS, fold_of, group_of, seen_as
from elsewhere.training.fitting import features_of, folds_of
from elsewhere.training.measures import Verdict, measure
from elsewhere.training.training_set import base_set
from linkage import search_training_part


def main(folder: Path) -> None:
    model, verdicts = shipped_model(), {view: list[Verdict]() for view in [*VIEWS, "full, retitled"]}
    for one in search_training_part(folder):
        manuscript = seen_as(one.manuscript, one.view)
        candidates = compare(manuscript, one.works)
        folds = np.full(len(candidates), fold_of(group_of(manuscript.title)))
        for candidate, chance in zip(candidates, model.held_out_probabilities(matrix(candidates), folds), strict=True):
            candidate.probability = chance
        match = decide(manuscript, candidates, model)
        verdict = Verdict(match.status, bool(match.work and match.work.doi in one.right), bool(one.right))
        verdicts[one.view].append(verdict)
        if (one.view, one.answer["title_change"]) == ("full", "retitled"):
            verdicts["full, retitled"].append(verdict)
    print(pd.DataFrame({view: measure(found) for view, found in verdicts.items()}).map(str).T.to_string())

    pairs = base_set().query("view == 'full'")
    pairs["predicted"] = model.held_out_probabilities(features_of(pairs), folds_of(pairs))
    print("\nCalibration")
    for band, within in pairs.groupby(pd.cut(pairs["predicted"], [0, 0.1, 0.4, 0.7, 0.98, 1])):
        predicted, seen = (np.average(within[name], weights=within["weight"]) for name in ("predicted", "label"))
        print(f"  {band}: {len(within):6,} pairs, predicted {predicted:.3f}, right {seen:.3f}")


if __name__ == "__main__":
    main(Path(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)
