"""How often a paper that was left out of its corpus is taken for another by its team.

Usage: python benchmarks/sisters.py FOLDER...
A folder has works/, and the left-out papers as test.csv. abstracts.csv is the same export with their abstracts.
"""

import sys
import tempfile
from pathlib import Path

import pandas as pd

from elsewhere.integrity.findings import DATE_FLAGS
from linkage import snapshot_of
from measuring import measured


def report(export: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch, "out.parquet")
        source = ["--source", "snapshot", "--snapshot", snapshot_of(export.parent)]
        measured("track", export, *source, "--home", Path(scratch, "home"), "--out", out)
        outcomes = pd.read_parquet(out)
    wrong = (outcomes["status"] == "published").mean()
    to_review = (outcomes["status"] == "review").mean()
    accused = outcomes["flags"].str.contains("|".join(DATE_FLAGS), na=False).sum()
    print(f"{export}: {len(outcomes):,} papers, {wrong:.2%} wrong, {to_review:.2%} to review, {accused} accused")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    for folder in map(Path, sys.argv[1:]):
        report(folder / "test.csv")
        if pd.read_csv(folder / "abstracts.csv")["Abstract"].notna().any():
            report(folder / "abstracts.csv")
