"""Accuracy of `elsewhere lookup` on bare titles, and of `elsewhere preprints`.

Usage: python benchmarks/neighbouring_jobs.py LINKAGE_FOLDER [CROSSREF_URL]
Without the address of a stand-in for Crossref, it searches a snapshot of the folder's works.
"""

import sys
import tempfile
from pathlib import Path

import pandas as pd

from linkage import snapshot_of
from measuring import measured


def main(folder: Path, scratch: Path, url: str) -> None:
    api: list[object] = ["--crossref-url", url, "--mailto", "bench@example.org"]
    source = api if url else ["--source", "snapshot", "--snapshot", snapshot_of(folder)]

    def run(command: str, column: pd.Series) -> pd.DataFrame:
        column.to_csv(scratch / "in.csv", index=False)
        measured(command, scratch / "in.csv", "--out", scratch / "out.parquet", "--home", scratch / "home", *source)
        return pd.read_parquet(scratch / "out.parquet")

    manuscripts = pd.read_csv(folder / "test.csv")
    answers = pd.read_csv(folder / "test.answers.csv", index_col="manuscript_id")["dois"].fillna("").str.lower()
    found = run("lookup", manuscripts["Manuscript Title"]).assign(right=answers[manuscripts["Manuscript ID"]].tolist())
    sure = found[found["status"] == "published"]
    right = sum(doi in dois.split() for doi, dois in zip(sure["doi"], sure["right"], strict=True))
    print(f"lookup: precision {right / len(sure):.4f}, recall {right / (answers != '').sum():.4f}", end=", ")
    print(f"{(found['status'] == 'review').mean():.1%} to review")

    known = pd.read_csv(folder / "preprints.answers.csv").fillna("")
    true = {(preprint, article) for article, preprints in known.values for preprint in preprints.lower().split()}
    links = run("preprints", known["article_doi"])
    for name, rows in (("preprints", links), ("without those only deposited", links[links["probability"].notna()])):
        pairs = set(zip(rows["preprint_doi"], rows["article_doi"], strict=True))
        print(f"{name}: precision {len(pairs & true) / len(pairs):.4f}, recall {len(pairs & true) / len(true):.4f}")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as made:
        main(Path(sys.argv[1]), Path(made), "".join(sys.argv[2:]))
