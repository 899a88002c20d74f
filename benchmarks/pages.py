"""How soon each page answers, in a running Airflow whose home holds 100,000 manuscripts.

Usage: PYTHONPATH=deploy python benchmarks/pages.py LINKAGE_FOLDER
"""

import sys
import tempfile
import time
from pathlib import Path

import requests

from airflow_processes import Airflow, free_port
from elsewhere.tracking.review import open_case, review_queue
from elsewhere.upkeep.republish import republish
from large_home import filled_home


def main(folder: Path, scratch: Path) -> None:
    settings = filled_home(folder, scratch, 100_000)
    republish(settings, "run")
    keys = review_queue(settings)
    airflow = Airflow(scratch / "airflow", free_port(), {"ELSEWHERE_HOME": settings.home})
    airflow.prepare()

    def timed(path: str, body: object = None) -> float:
        headers, begun = {"Authorization": f"Bearer {airflow.token()}"}, time.perf_counter()
        requests.request(
            "POST" if body else "GET", f"{airflow.url}/elsewhere/{path}", json=body, headers=headers, timeout=120
        ).raise_for_status()
        return time.perf_counter() - begun

    with airflow.running():
        print(f"The first request after a start, which loads the pages: {timed('upload'):.2f} s")
        for path in (
            "report",
            "report?period=2018&journal=Benchmark Journal",
            "manuscripts",
            "manuscripts?q=neural networks",
            "review",
            "upload",
        ):
            print(f"{path}: slowest of five {max(timed(path) for _ in range(5)):.2f} s")
        verdicts = [
            {"key": key, "verdict": "accept", "doi": open_case(settings, key).candidates[0].work.doi}
            for key in keys[:3]
        ]
        times = [(timed("review", verdict), timed(f"review?last={verdict['key']}")) for verdict in verdicts]
        print(
            "While the tables are republished: a verdict {:.2f} s, the next page {:.2f} s".format(
                *map(max, zip(*times, strict=True))
            )
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as made:
        main(Path(sys.argv[1]), Path(made)) if len(sys.argv) == 2 else sys.exit(__doc__)
