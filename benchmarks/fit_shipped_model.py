"""Rebuild the data that ships in the package, from the benchmarks' corpora and training parts only.

Usage: python benchmarks/fit_shipped_model.py LINKAGE_FOLDER ABSTRACTS_FOLDER SISTERS_EXPORT...
Each export holds the papers of one corpus of sisters that may be fitted to. They are compared only with each other.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from elsewhere.matching.features import NAMES
from elsewhere.matching.rarity import count_abstract_rarity, count_rarities
from elsewhere.records import Work
from elsewhere.services.crossref_record import parse_work
from elsewhere.snapshot.build.data_files import data_files, read_records
from elsewhere.snapshot.search import Snapshot
from elsewhere.training.examples import ARTIFICIAL_DATES, BASE
from elsewhere.training.fitting import fit
from elsewhere.training.left_out import leave_each_out, left_out_examples
from elsewhere.training.peers import ARTICLE_TYPES, fit_sage, sage_features
from linkage import Searched, examples_of, read_manuscripts, search_training_part, snapshot_of

LIBRARY = Path(__file__).resolve().parents[1] / "include" / "elsewhere"


def sage_weights(folder: Path, searched: list[Searched]) -> list[float]:
    source, features, labels = Snapshot(snapshot_of(folder)), [], []
    for one in searched:
        for work in source.search(one.manuscript, ARTICLE_TYPES) if one.view == "full" else ():
            features.append(sage_features(one.manuscript, work))
            labels.append(work.doi in one.right)
    return fit_sage(features, labels)


def works_in(folder: Path) -> Iterator[Work]:
    return (parse_work(record) for file in data_files(folder / "works") for record in read_records(file, print))


def sisters_in(export: Path) -> pd.DataFrame:
    """Returns the examples that an export of published papers gives when each is left out in turn."""
    papers = [
        Work(paper.manuscript_id, paper.title, authors=paper.authors, type="journal-article", abstract=paper.abstract)
        for paper in read_manuscripts(export)
    ]
    return left_out_examples(list(leave_each_out(papers)))


def write_base_set_and_model(parts: list[pd.DataFrame]) -> None:
    examples = pd.concat(parts, ignore_index=True).drop(columns="doi")
    # Coarse numbers compress well, and trees do not miss the digits.
    for name in NAMES:
        values = examples[name].astype(float)
        examples[name] = values.round(1 if values.max() > 6 else 2).astype("float32")
    examples = examples.sort_values(["left_out", "view", "group", "title_ratio"], ignore_index=True)
    examples.to_parquet(LIBRARY / "training/base.parquet", compression="zstd", compression_level=19)
    model = fit(examples.assign(origin=BASE))
    (LIBRARY / "matching/data/model.json.gz").write_bytes(model.to_bytes())
    print(f"Model {model.version}, fitted on {len(examples):,} pairs.")


def main(linkage: Path, abstracts: Path, *sisters: Path) -> None:
    """Stored models depend on the counts of words and names, so those are made only where they are missing."""
    if not (path := LIBRARY / "matching/data/rarity.json.gz").exists():
        path.write_bytes(count_rarities(works_in(linkage)))
    if not (path := LIBRARY / "matching/data/abstract-rarity.json.gz").exists():
        path.write_bytes(count_abstract_rarity(work.abstract for work in works_in(abstracts)))
    searched = search_training_part(linkage)
    labelled = examples_of(searched + search_training_part(abstracts, [ARTIFICIAL_DATES]))
    write_base_set_and_model([labelled, *map(sisters_in, sisters)])
    print("SAGE_WEIGHTS =", sage_weights(linkage, searched))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:])) if len(sys.argv) > 3 else sys.exit(__doc__)
