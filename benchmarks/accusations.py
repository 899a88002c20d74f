"""Play innocent and guilty manuscripts through a publisher's workflows, and count who is accused.

Usage: PYTHONPATH=tests python benchmarks/accusations.py [--seed N] [--innocent N] [--guilty N] [--keep FOLDER]
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path

from editorial_life.cast import cast
from editorial_life.figures import count, describe, shortfalls
from editorial_life.trial import play


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description="Count who is accused in a simulation of editorial life.")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--innocent", type=int, default=20_000, help="the number of innocent manuscripts")
    parser.add_argument("--guilty", type=int, default=500, help="the number of guilty cases")
    parser.add_argument("--examples", type=int, default=2, help="how many failures to show for each workflow")
    parser.add_argument("--keep", type=Path, help="a new folder in which to leave the exports, records and home")
    return parser.parse_args()


def main() -> int:
    """Print the figures, and return 1 if a requirement is not met."""
    given = arguments()
    started = time.monotonic()
    cases = cast(given.seed, given.innocent, given.guilty)
    with tempfile.TemporaryDirectory() as scratch:
        if given.keep:
            given.keep.mkdir(parents=True)
        figures = count(cases, play(cases, given.keep or Path(scratch)))
    print(describe(figures, given.examples))
    print(f"Seed {given.seed} took {time.monotonic() - started:.0f} s.")
    return 1 if shortfalls(figures) else 0


if __name__ == "__main__":
    sys.exit(main())
