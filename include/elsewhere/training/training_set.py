"""Puts together what a new model learns from: the shipped base set, arXiv's pairs, and people's verdicts."""

from datetime import date
from importlib.resources import as_file, files

import pandas as pd
import pyarrow.parquet as pq

from elsewhere.matching.decision import verdicts
from elsewhere.matching.features import NAMES
from elsewhere.settings import Settings
from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.schemas.training import TRAINING_PAIRS
from elsewhere.tracking.dossiers import dossiers, read_reviews
from elsewhere.training.examples import example_rows

_COLUMNS = ["group", "view", "label", "retitled", "weight", "origin", *NAMES]
_MOST_ARXIV_PAIRS = 300_000


def base_set() -> pd.DataFrame:
    """Reads the examples that are shipped with the release."""
    with as_file(files(__package__) / "base.parquet") as path:
        return pq.read_table(path).to_pandas().assign(origin="base")


def _arxiv_pairs(home: Home, base: pd.DataFrame) -> pd.DataFrame:
    """Returns the harvested pairs of the papers that the base set lacks.

    arXiv's titles are mostly the published ones already, which makes these pairs easy. So however many papers there
    are, together they weigh at most half as much as those of the base set.
    """
    pairs = derived.read(home, TRAINING_PAIRS, ["group", "label", "retitled", *NAMES]).to_pandas()
    pairs = pairs[~pairs["group"].isin(base["group"])]
    # Groups are hashes, so the first of them are a fair sample.
    pairs = pairs.sort_values("group", kind="stable")[:_MOST_ARXIV_PAIRS]
    base_papers = base["group"].nunique()
    arxiv_papers = max(pairs["group"].nunique(), 1)
    weight = min(1.0, base_papers / 2 / arxiv_papers)
    return pairs.assign(view="full", weight=weight, origin="arxiv")


def _reviewed_pairs(home: Home, today: date) -> pd.DataFrame:
    """Returns an example for each candidate that a person accepted or refused.

    The other candidates are left out, since an accepted paper may have other true versions.
    """
    rows = []
    for batch in dossiers(home, read_reviews(home), today):
        for dossier in batch:
            accepted, refused = verdicts(dossier.reviews)
            right = {accepted.doi} if accepted else set()
            examples = example_rows(dossier.manuscript, dossier.works, right, "full")
            rows += [row for row in examples if row["doi"] in right | refused]
    return pd.DataFrame(rows).assign(weight=1.0, origin="reviews")


def training_set(settings: Settings) -> pd.DataFrame:
    """Returns all the examples, each with its features, its label, its weight and its origin."""
    home = Home.of(settings)
    base = base_set()
    parts = [base, _arxiv_pairs(home, base), _reviewed_pairs(home, settings.today)]
    feature_types = dict.fromkeys(NAMES, "float32")
    return pd.concat([part[_COLUMNS].astype(feature_types) for part in parts if len(part)], ignore_index=True)
