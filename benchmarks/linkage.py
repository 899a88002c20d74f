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
from elsewhere.runs.candidates import gather_candidates, select_candidates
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
    works_if_unpublished: list[Work]  # the candidates that it would have without its published version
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


def _with_abstracts(works: list[Work], abstracts: dict[str, str]) -> list[Work]:
    return [
        replace(work, abstract=work.abstract or clean_abstract(abstracts.get(work.doi, ""), work.title))
        for work in sorted(works, key=lambda work: work.doi)
    ]


def read_manuscripts(export: Path) -> list[Manuscript]:
    return read_export(export.name, export.read_bytes(), Settings()).rejected


def search_training_part(folder: Path, views: Iterable[str] = tuple(EXPORT_VIEWS)) -> list[Searched]:
    """Searches for every training manuscript in every view, with what that view knows."""
    source = Snapshot(snapshot_of(folder))
    abstracts = _other_abstracts(folder)
    with (folder / "train.answers.csv").open(newline="") as file:
        answers = {row["manuscript_id"]: row for row in csv.DictReader(file)}
    searched = []
    for manuscript in read_manuscripts(folder / "train.csv"):
        answer = answers[manuscript.manuscript_id]
        right = set(answer["dois"].lower().split())
        for view in views:
            seen = seen_as(manuscript, view)
            results = source.search(seen)
            works = gather_candidates(source, seen, results)
            # The paper goes before the shortlist is made, or a list that is one short would give the answer away.
            others = select_candidates(seen, [work for work in results if work.doi not in right])
            works, others = _with_abstracts(works, abstracts), _with_abstracts(others, abstracts)
            searched.append(Searched(manuscript, view, works, others, right, answer))
    return searched


def examples_of(searched: list[Searched]) -> pd.DataFrame:
    """Returns the examples of each manuscript with its paper, and again without, which triples the hard negatives.

    The weights keep the unpublished at the share that they have in the benchmark.
    """
    rows = []
    for one in searched:
        if one.right:
            published = example_rows(one.manuscript, one.works, one.right, one.view)
            rows += [row | {"weight": 1.0, "group": one.group} for row in published]
        unpublished = example_rows(one.manuscript, one.works_if_unpublished, (), one.view)
        rows += [row | {"weight": UNPUBLISHED_SHARE, "group": one.group} for row in unpublished]
    return pd.DataFrame(rows).assign(left_out=False)
