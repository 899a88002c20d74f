"""A benchmark's folder: works/, PART.csv and PART.answers.csv."""

import csv
import gzip
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import orjson
import pandas as pd

from elsewhere.exports.reader import read_export
from elsewhere.records import Manuscript, Work, digest
from elsewhere.runs.candidates import find_candidates
from elsewhere.settings import Settings
from elsewhere.snapshot.build.indexing import build_shard, plan_shards
from elsewhere.snapshot.search import Snapshot
from elsewhere.text.abstracts import clean_abstract
from elsewhere.training.examples import EXPORT_VIEWS, UNPUBLISHED_SHARE, example_rows, group_of, seen_as


@dataclass(frozen=True)
class Searched:
    manuscript: Manuscript
    view: str
    works: list[Work]
    right: set[str]
    answer: dict[str, str]

    @property
    def group(self) -> str:
        """Where the benchmark ties manuscripts together, they stay in one fold."""
        return self.answer.get("group") or group_of(self.manuscript.title)


def snapshot_of(folder: Path) -> Path:
    """Built once, and kept among the temporary files."""
    snapshot = Path(tempfile.gettempdir(), f"elsewhere-benchmark-{digest(folder.resolve())}")
    for shard in plan_shards(snapshot, folder / "works"):
        build_shard(snapshot, shard)
    return snapshot


def _other_abstracts(folder: Path) -> dict[str, str]:
    """What OpenAlex and Europe PMC would add."""
    if not (path := folder / "other-abstracts.jsonl.gz").exists():
        return {}
    with gzip.open(path) as lines:
        return {row["doi"]: row["abstract"] for row in map(orjson.loads, lines)}


def search_training_part(folder: Path, views: Iterable[str] = tuple(EXPORT_VIEWS)) -> list[Searched]:
    """Every training manuscript in every view, each searched with what that view knows."""
    source, others = Snapshot(snapshot_of(folder)), _other_abstracts(folder)
    with (folder / "train.answers.csv").open(newline="") as file:
        answers = {row["manuscript_id"]: row for row in csv.DictReader(file)}
    searched = []
    for manuscript in read_export("train.csv", (folder / "train.csv").read_bytes(), Settings()).rejected:
        answer = answers[manuscript.manuscript_id]
        for view in views:
            works = [
                replace(work, abstract=work.abstract or clean_abstract(others.get(work.doi, ""), work.title))
                for work in sorted(find_candidates(source, seen_as(manuscript, view)), key=lambda work: work.doi)
            ]
            searched.append(Searched(manuscript, view, works, set(answer["dois"].lower().split()), answer))
    return searched


def examples_of(searched: list[Searched]) -> pd.DataFrame:
    """Each published manuscript is also shown without its paper, which triples the hard negatives.

    The weights keep the unpublished at the share that they have in the benchmark.
    """
    rows = []
    for one in searched:
        if one.right:
            rows += [
                row | {"weight": 1.0, "group": one.group}
                for row in example_rows(one.manuscript, one.works, one.right, one.view)
            ]
        others = [work for work in one.works if work.doi not in one.right]
        rows += [
            row | {"weight": UNPUBLISHED_SHARE, "group": one.group}
            for row in example_rows(one.manuscript, others, (), one.view)
        ]
    return pd.DataFrame(rows)
