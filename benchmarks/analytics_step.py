"""Time and memory of the analytics step alone: python benchmarks/analytics_step.py FOLDER [OUTCOMES]

The first call fills FOLDER with made-up outcomes. Each later call measures the step on them.
"""

import resource
import sys
import time
from datetime import date
from pathlib import Path

import numpy as np
import pyarrow as pa

from elsewhere.analytics.tables import publish_analytics
from elsewhere.jobs.refresh import STATISTICS
from elsewhere.settings import Settings
from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.schemas.analytics import ANALYTICS
from elsewhere.store.schemas.tracking import OUTCOMES

TODAY = date(2026, 1, 1)


def made_up_outcomes(count: int) -> pa.Table:
    """Ten years of 50 journals with 10 editors each. The papers go to 5,000 journals, and one in 30 is shared."""
    random = np.random.default_rng(1)
    statuses = ["published", "review", "preprint_only", "not_found", "pending"]
    status = random.choice(statuses, count, p=[0.6, 0.04, 0.04, 0.3, 0.02])
    row, journal = np.arange(count), random.integers(50, size=count)
    paper = np.where(random.random(count) < 1 / 30, random.integers(count, size=count), row)
    venue = (5000 ** random.random(count)).astype(int)[paper]
    decided = np.datetime64(TODAY) - random.integers(3650, size=count)
    appeared = decided + random.exponential(300, count).astype(int)
    unmatched = status != "published"

    def texts(pattern: str, numbers: np.ndarray, missing: np.ndarray | None = None) -> pa.Array:
        return pa.array([pattern.format(number) for number in numbers.tolist()], mask=missing)

    title = "A made-up title of about the usual length, on the effects of one thing upon another, number {}"
    authors = "Okafor, Adaeze; Lindqvist, Maja; Tanaka, Hiroshi; Moreau, Camille; Author, Number {}"
    columns = {
        "manuscript_id": texts("MS-{}", row),
        "manuscript_key": texts("{:020x}", row),
        "journal": texts("Journal of Subject {}", journal),
        "title": texts(title, row),
        "authors": texts(authors, row),
        "decided": decided,
        "status": status,
        "stage": random.choice(["desk", "reviewed"], count),
        "article_type": texts("Type {}", random.integers(5, size=count)),
        "editor": texts("Editor {}", journal * 10 + random.integers(10, size=count)),
        "doi": texts("10.5555/paper.{}", paper, unmatched),
        "reason": texts("same title; {} authors shared; appeared after the decision", row % 9),
        "flags": pa.array(random.choice(["in_house", "retracted"], count), mask=unmatched | (row % 20 > 0)),
        "match_title": texts(title, paper, unmatched),
        "match_authors": texts(authors, paper, unmatched),
        "match_journal": texts("Annals of Topic {}", venue, unmatched),
        "match_issns": texts("1000-{0:04} 2000-{0:04}", venue, unmatched),
        "match_publisher": texts("Publisher {}", venue % 200, unmatched),
        "published_on": pa.array(appeared.astype(str), mask=unmatched),
        "appeared_about": pa.array(appeared, mask=unmatched),
        "citations": pa.array(random.exponential(15, count).astype(int)[paper], mask=unmatched),
        "last_searched": np.full(count, np.datetime64(TODAY)),
    }
    return pa.table(columns)


def main(folder: str, count: str = "500000") -> None:
    settings = Settings(home=folder)
    home = Home.of(settings)
    if not Path(folder, derived.path_of(OUTCOMES)).exists():
        derived.publish(home, {OUTCOMES: made_up_outcomes(int(count))})
        print("Made the outcomes. Repeat the command to measure.")
        return
    started = time.perf_counter()
    publish_analytics(settings, STATISTICS)
    seconds, usage = time.perf_counter() - started, resource.getrusage(resource.RUSAGE_SELF)
    print(f"{seconds:.1f} s ({usage.ru_utime + usage.ru_stime:.1f} s of processor), {usage.ru_maxrss / 1e6:.2f} GB")
    print({table.name: len(derived.read(home, table, ["journal"])) for table in ANALYTICS})


if __name__ == "__main__":
    main(*sys.argv[1:])
