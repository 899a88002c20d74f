"""How often a spot check's intervals hold the truth, and how wide they are, when a benchmark's key gives the answers.

It tracks one part of the benchmark in a new home, and then draws and estimates with the product's own code. Only the
seed differs between the checks. Usage: python benchmarks/spot_checks.py FOLDER [--part train] [--snapshot FOLDER]
"""

import tempfile
from argparse import ArgumentParser
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from statistics import fmean, median

import pyarrow as pa

from elsewhere.records import FOUND_NOTHING, Review
from elsewhere.settings import Settings
from elsewhere.spot_check.drawing import USUAL_SIZE, current_check
from elsewhere.spot_check.entries import MATCHED, NOT_FOUND, Check, Entry, stratum_of, table_of
from elsewhere.spot_check.intervals import Estimate
from elsewhere.spot_check.result import Result, result_of
from elsewhere.spot_check.sampling import Draw, entries_after
from elsewhere.store.home import stamp
from elsewhere.tracking.publish import read_outcomes
from elsewhere.training.evaluation import Answer, read_answers
from linkage import snapshot_of
from measuring import measured

CHECKS = 200


def verdicts_by_key(entry: Entry, truth: Answer) -> list[Review]:
    """Returns what a person would answer who never errs, and finds every paper."""
    given = []
    if entry.doi:
        given.append(("accept" if truth.holds(entry.doi) else "refuse", entry.doi))
    if not truth.holds(entry.doi):
        given.append(("accept", min(truth.dois)) if truth.dois else (FOUND_NOTHING, ""))
    return [Review(verdict, doi, "the key", stamp(), in_spot_check=True) for verdict, doi in given]


def checked(check: Check, truths: Mapping[str, Answer], sizes: Sequence[int], seed: int) -> Result:
    """Makes these draws one after the other, and answers each."""
    today = date.today()
    queries = dict.fromkeys(truths, "")
    for size in sizes:
        entries = entries_after(check, queries, Draw(size, today, stamp(), str(seed)))
        drawn = [entry for entry in entries if entry.draw]
        reviews = {entry.manuscript_key: verdicts_by_key(entry, truths[entry.manuscript_key]) for entry in drawn}
        check = replace(check, entries=table_of(entries), reviews=reviews)
    result = result_of(check, today)
    assert result
    return result


def true_shares(outcomes: pa.Table, truths: Mapping[str, Answer]) -> tuple[float, float, float]:
    """Returns the shares of manuscripts that are published, of matches that are wrong, and of papers missed."""
    rows = [(stratum_of(row, ()), row["doi"], truths[row["manuscript_key"]]) for row in outcomes.to_pylist()]
    return (
        fmean(bool(truth.dois) for _, _, truth in rows),
        fmean(not truth.holds(doi) for stratum, doi, truth in rows if stratum == MATCHED),
        fmean(bool(truth.dois) for stratum, _, truth in rows if stratum == NOT_FOUND),
    )


def tell(name: str, truth: float, estimates: Sequence[Estimate | None]) -> None:
    given = [one for one in estimates if one]
    held = sum(one.low <= truth <= one.high for one in given)
    print(
        f"  {name}: truth {truth:.1%}, mean estimate {fmean(one.value for one in given):.1%}, "
        f"held by {held} of {len(estimates)}, median width {100 * median(one.width for one in given):.1f} points"
    )


def main(folder: Path, part: str, snapshot: Path | None, home: Path) -> None:
    source = ["--source", "snapshot", "--snapshot", snapshot or snapshot_of(folder)]
    measured("track", folder / f"{part}.csv", "--home", home, *source)
    settings = Settings.load(home=home)
    answers = read_answers(folder / f"{part}.answers.csv")
    truths = {row["manuscript_key"]: answers[row["manuscript_id"]] for row in read_outcomes(settings).to_pylist()}
    check = current_check(settings)
    published, wrong, missed = true_shares(check.outcomes, truths)
    statuses = check.outcomes["status"].value_counts().to_pylist()
    print(", ".join(f"{one['counts']:,} {one['values']}" for one in statuses))
    for sizes in ([USUAL_SIZE], [USUAL_SIZE] * 3):
        results = [checked(check, truths, sizes, seed) for seed in range(CHECKS)]
        print(f"{CHECKS} checks of {' + '.join(map(str, sizes))} cases")
        tell("Corrected share", published, [one.total.share_published for one in results])
        tell("Wrong matches", wrong, [one.tallies[MATCHED].share_wrong for one in results])
        tell("Missed", missed, [one.tallies[NOT_FOUND].share_wrong for one in results])


if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--part", default="test")
    parser.add_argument("--snapshot", type=Path, help="one that holds the folder's works (default: build it)")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        main(arguments.folder, arguments.part, arguments.snapshot, Path(scratch, "home"))
