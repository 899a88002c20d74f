"""What a new model learns from: the shipped base set, arXiv's pairs, and people's verdicts."""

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
    with as_file(files(__package__) / "base.parquet") as path:
        return pq.read_table(path).to_pandas().assign(origin="base")


def _arxiv_pairs(home: Home, base: pd.DataFrame) -> pd.DataFrame:
    pairs = derived.read(home, TRAINING_PAIRS, ["group", "label", "retitled", *NAMES]).to_pandas()
    # A paper counts once. Groups are hashes, so the first of them are a fair sample.
    pairs = pairs[~pairs["group"].isin(base["group"])].sort_values("group", kind="stable")[:_MOST_ARXIV_PAIRS]
    # arXiv's titles are mostly the published ones already. However many there are, they must not drown the base set.
    weight = min(1.0, base["group"].nunique() / 2 / max(pairs["group"].nunique(), 1))
    return pairs.assign(view="full", weight=weight, origin="arxiv")


def _reviewed_pairs(home: Home, today: date) -> pd.DataFrame:
    """Only the candidates that a person judged: an accepted paper may have other true versions."""
    rows = []
    for batch in dossiers(home, read_reviews(home), today):
        for dossier in batch:
            accepted, refused = verdicts(dossier.reviews)
            right = {accepted.doi} if accepted else set()
            examples = example_rows(dossier.manuscript, dossier.works, right, "full")
            rows += [row for row in examples if row["doi"] in right | refused]
    return pd.DataFrame(rows).assign(weight=1.0, origin="reviews")


def training_set(settings: Settings) -> pd.DataFrame:
    home, base = Home.of(settings), base_set()
    parts = [
        part[_COLUMNS].astype(dict.fromkeys(NAMES, "float32"))
        for part in (base, _arxiv_pairs(home, base), _reviewed_pairs(home, settings.today))
        if len(part)
    ]
    return pd.concat(parts, ignore_index=True)
