"""Puts together what a new model learns from: the shipped base set, arXiv's pairs, verdicts, and left-out papers.

The pairs of verdicts and of the home's left-out papers would reveal who submitted. They are made afresh from the facts
for each training, and are never stored, so an erasure reaches them.
"""

from collections import deque
from datetime import date
from importlib.resources import as_file, files
from itertools import islice

import pandas as pd
import pyarrow.parquet as pq

from elsewhere.matching.decision import verdicts
from elsewhere.matching.features import NAMES
from elsewhere.records import Work
from elsewhere.register.manuscripts import read_manuscripts
from elsewhere.settings import Settings
from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.schemas.training import TRAINING_PAIRS
from elsewhere.tracking.dossiers import dossiers, read_reviews
from elsewhere.training.examples import BASE, example_rows, group_of
from elsewhere.training.left_out import LeftOut, leave_each_out, left_out_examples, others_by_team
from elsewhere.training.pairs import searched_papers

_COLUMNS = ["group", "view", "label", "retitled", "weight", "left_out", "origin", *NAMES]
_MOST_ARXIV_PAIRS = 300_000
_MOST_LEFT_OUT = 10_000  # papers of one source
_MOST_DOSSIERS = 20_000  # whose works are held in memory at once


def base_set() -> pd.DataFrame:
    """Reads the examples that are shipped with the release."""
    with as_file(files(__package__) / "base.parquet") as path:
        return pq.read_table(path).to_pandas().assign(origin=BASE)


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
    return pairs.assign(view="full", weight=weight, left_out=False, origin="arxiv")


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
    return pd.DataFrame(rows).assign(weight=1.0, left_out=False, origin="reviews")


def _left_out_of_arxiv(home: Home, base: pd.DataFrame) -> pd.DataFrame:
    """Returns the pairs of the searched arXiv papers, each without its published version. The latest papers count."""
    in_base = set(base["group"])
    papers: deque[LeftOut] = deque(maxlen=_MOST_LEFT_OUT)
    for paper in searched_papers(home):
        others = others_by_team(paper.manuscript, [work for work in paper.works if work.doi not in paper.right])
        if others and group_of(paper.manuscript.title) not in in_base:
            papers.append(LeftOut(paper.manuscript, others))
    return left_out_examples(list(papers)).assign(origin="arxiv, left out")


def _left_out_of_home(home: Home, today: date) -> pd.DataFrame:
    """Returns the pairs of the published works that searches have found, each left out in turn."""
    keys = read_manuscripts(home, ["manuscript_key"])["manuscript_key"].to_pylist()
    works: dict[str, Work] = {}
    for batch in dossiers(home, sorted(keys)[:_MOST_DOSSIERS], today):  # keys are hashes, so these are a fair sample
        for dossier in batch:
            # Only a manuscript with an abstract gives its works their fetched ones.
            works |= {work.doi: work for work in dossier.works if work.abstract or work.doi not in works}
    papers = islice(leave_each_out(works.values()), _MOST_LEFT_OUT)
    return left_out_examples(list(papers)).assign(origin="the home's works, left out")


def training_set(settings: Settings) -> pd.DataFrame:
    """Returns all the examples, each with its features, its label, its weight and its origin."""
    home = Home.of(settings)
    base = base_set()
    parts = [
        base,
        _arxiv_pairs(home, base),
        _reviewed_pairs(home, settings.today),
        _left_out_of_arxiv(home, base),
        _left_out_of_home(home, settings.today),
    ]
    feature_types = dict.fromkeys(NAMES, "float32")
    return pd.concat([part[_COLUMNS].astype(feature_types) for part in parts if len(part)], ignore_index=True)
