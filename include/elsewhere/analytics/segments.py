"""Every manuscript counts in sixteen segments: its journal or all, its cohort or all, and four breakdowns."""

from itertools import product

import numpy as np
import pandas as pd

BREAKDOWNS = ("all", "stage", "article_type", "editor")
UNKNOWN = "unknown"


def cohorts(outcomes: pd.DataFrame) -> pd.Series:
    return outcomes["decided"].fillna(outcomes["submitted"]).dt.year.astype("Int64").astype("str").fillna(UNKNOWN)


class Segments:
    """Segments are numbered, so that a statistic is one grouping of plain integers."""

    def __init__(self, outcomes: pd.DataFrame) -> None:
        labels = outcomes[["journal", *BREAKDOWNS[1:]]].fillna(UNKNOWN).assign(cohort=cohorts(outcomes), all="all")
        codes = {name: pd.factorize(labels[name])[0].astype(np.int64) for name in labels}
        self._numbers, names, taken = [], [], 0
        for by_journal, by_cohort, breakdown in product((False, True), (False, True), BREAKDOWNS):
            combined = (codes["journal"] * by_journal * 1000 + codes["cohort"] * by_cohort) * (len(labels) + 1) + codes[
                breakdown
            ]
            _, first, numbers = np.unique(combined, return_index=True, return_inverse=True)
            self._numbers.append((numbers + taken).astype(np.int32))
            taken += len(first)
            names.append(
                pd.DataFrame(
                    {
                        "journal": labels["journal"].take(first).where(np.full(len(first), by_journal)),
                        "cohort": labels["cohort"].take(first).where(np.full(len(first), by_cohort)),
                        "breakdown": breakdown,
                        "segment": labels[breakdown].take(first),
                    }
                )
            )
        self._names = pd.concat(names, ignore_index=True)

    def spread(self, values: pd.DataFrame) -> pd.DataFrame:
        """Numeric rows, indexed by their place in the outcomes, once for each of their segments."""
        places = values.index.to_numpy()
        columns = {name: np.tile(values[name].to_numpy(), len(self._numbers)) for name in values}
        return pd.DataFrame({"number": np.concatenate([numbers[places] for numbers in self._numbers]), **columns})

    def named(self, statistics: pd.DataFrame) -> pd.DataFrame:
        names = self._names.take(statistics["number"]).reset_index(drop=True)
        return pd.concat([names, statistics.reset_index(drop=True)], axis=1)
