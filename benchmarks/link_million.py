"""Time and memory of `elsewhere link` on a million records, made up from the benchmark's words and names.

Usage: python benchmarks/link_million.py LINKAGE_FOLDER [FILES]
"""

import csv
import random
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

import pandas as pd

from measuring import measured

RECORDS = 1_000_000


def write_corpora(folder: Path, paths: list[Path]) -> int:
    """Each article has one to three records, which share a title and authors. Half have an abstract of 120 words."""
    real, dice = pd.read_csv(folder / "train.csv"), random.Random(0)
    words, names = " ".join(real["Manuscript Title"]).split(), "; ".join(real["Author Names"].dropna()).split("; ")
    written = articles = 0
    with ExitStack() as stack:
        writers = [csv.writer(stack.enter_context(path.open("w", newline="", encoding="utf-8"))) for path in paths]
        for writer in writers:
            writer.writerow(["id", "title", "abstract", "doi", "year", "authors", "references", "type"])
        while written < RECORDS:
            articles += 1
            title, abstract = (" ".join(dice.choices(words, k=length)) for length in (10, 120))
            team, year = "; ".join(dice.choices(names, k=4)), dice.randrange(1990, 2026)
            cited = ";".join(f"10.5555/{dice.randrange(10**7)}" for _ in range(15))
            for copy in range(min(dice.choice((1, 1, 2, 3)), RECORDS - written)):
                written += 1
                dice.choice(writers).writerow(
                    [written, title.upper() if copy else title, abstract * (dice.random() < 0.5),
                     f"10.5555/{articles}" * (dice.random() < 0.6), year + (copy == 2), team,
                     cited * (dice.random() < 0.3), "article"]
                )  # fmt: skip
    return articles


def main(folder: Path, scratch: Path, files: int) -> None:
    paths = [scratch / f"corpus{number}.csv" for number in range(files)]
    articles = write_corpora(folder, paths)
    print(
        f"{RECORDS:,} records of {articles:,} articles, {sum(p.stat().st_size for p in paths) / 1e9:.2f} GB in {files}"
    )
    for run in ("first", "second"):
        result = measured("link", *paths, "--home", scratch / "home", "--out", scratch / f"{run}.csv")
        print(f"{run} run: {result}; {result.said.splitlines()[0]}")
    print("The same ids:", (scratch / "first.csv").read_bytes() == (scratch / "second.csv").read_bytes())


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as made:
        main(Path(sys.argv[1]), Path(made), int(sys.argv[2]) if sys.argv[2:] else 4)
