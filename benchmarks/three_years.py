"""Three years of monthly, overlapping exports from a made-up publisher, against a snapshot that grows.

Usage: PYTHONPATH=tests python benchmarks/three_years.py [MANUSCRIPTS]
"""

import json
import shutil
import sys
import tempfile
from datetime import date, timedelta
from pathlib import Path

import pandas as pd

from histories import office
from histories.publisher import JOURNALS, START, Publisher, Submission
from measuring import Measured, measured

MONTHS = 36
DAYS_A_MONTH = 30.44
OVERLAP = timedelta(180)


def month_end(month: int) -> date:
    return date(START.year + month // 12, month % 12 + 1, 1) - timedelta(1)


def run(home: Path, today: date, *arguments: object) -> Measured:
    snapshot = home.with_name("snapshot")
    return measured(*arguments, "--home", home, "--as-of", today, "--source", "snapshot", "--snapshot", snapshot)


def monthly_export(publisher: Publisher, month: int) -> list[office.Row]:
    """One journal is renamed half way, one is misspelt now and then, and some exports lack ids or dates."""
    names = {0: JOURNALS[0][month < 18], 1: JOURNALS[1][2 * (month % 7 == 3)], 2: JOURNALS[2][0]}
    day = month_end(month)
    return office.export(publisher, day - OVERLAP, day, names, ids=month % 12 != 8, dates=month % 12 != 4)


def play(publisher: Publisher, home: Path) -> Measured:
    """Returns the last monthly run. Each spring an export of the year before turns up late."""
    for month in range(1, MONTHS + 1):
        before, today = month_end(month - 1), month_end(month)
        works = [work for work in publisher.works if before < work.registered <= today]
        works.append(publisher.unrelated_work(today))
        data_file = home.with_name(f"{today}.jsonl")
        data_file.write_text("".join(json.dumps(work.record(today)) + "\n" for work in works))
        run(home, today, "index", data_file)
        exports = [office.write(home.with_name(f"{today}.csv"), monthly_export(publisher, month))]
        if month > 12 and month % 12 == 3:
            names = {at: journal[1] for at, journal in enumerate(JOURNALS)}
            late = office.export(publisher, START, today - timedelta(200), names)
            exports.append(office.write(home.with_name(f"late-{today}.csv"), late))
        # As in the DAGs, the month's run covers the whole home, and not only the file's manuscripts.
        reading, rest = run(home, today, "track", *exports), run(home, today, "track")
        print(f"{today}: track FILE {reading}; track {rest}", file=sys.stderr, flush=True)
    return Measured(reading.seconds + rest.seconds, max(reading.gigabytes, rest.gigabytes), "")


def rescoring(home: Path) -> Measured:
    """A home that has all the exports at once, and publishes everything again from its stored searches."""
    today = month_end(MONTHS)
    run(home, today, "track", *sorted(home.parent.glob("*.csv"), key=lambda path: path.stat().st_mtime))
    for folder in ("tables", "state"):
        shutil.rmtree(home / folder)
    return run(home, today, "track")


def true_share(rejected: dict[Submission, date], months: int) -> float:
    """With hindsight: it counts papers that are still to appear."""
    waits = [(one.paper.article.registered - day).days for one, day in rejected.items() if one.paper.article]
    return sum(wait <= months * DAYS_A_MONTH for wait in waits) / len(rejected)


def main(size: int) -> None:
    today = month_end(MONTHS)
    publisher = Publisher(0, size, (today - START).days)
    states = {one: one.state_on(today) for one in publisher.submissions}
    rejected = {one: state.since for one, state in states.items() if state and state.is_rejected}
    with tempfile.TemporaryDirectory() as folder:
        home, fresh = Path(folder, "home"), Path(folder, "fresh")
        last, again = play(publisher, home), rescoring(fresh)
        run(home, today, "link")
        outcomes, curve, simultaneous = (
            pd.read_parquet(home / f"tables/{name}.parquet")
            for name in ("outcomes", "time_to_publication", "simultaneous_submissions")
        )
        print(f"{len(publisher.submissions):,} manuscripts, {len(rejected):,} rejected; {len(outcomes):,} in outcomes")
        curve = curve.query("journal.isna() and cohort.isna() and breakdown == 'all'")
        for months in (12, 24):
            share = curve[curve["month"] <= months]["share_published"].max()
            print(f"Published in {months} months: {share:.1%}; the truth is {true_share(rejected, months):.1%}")
        flagged = outcomes["flags"].str.contains("submission", na=False).sum()
        print(f"Falsely accused: {flagged} by a flag, {len(simultaneous)} of a simultaneous submission")
        print(f"The last month: {last}; a fresh home's rescoring: {again}; {last.seconds / again.seconds:.2f} times")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 20_000)
