"""How soon each page answers, in a running Airflow whose home holds 100,000 manuscripts.

Usage: PYTHONPATH=deploy python benchmarks/pages.py LINKAGE_FOLDER
"""

import sys
import tempfile
import time
from pathlib import Path

import requests

from airflow_processes import Airflow, free_port
from elsewhere.desk.accounts import change_account
from elsewhere.jobs.refresh import refresh
from elsewhere.register.log import import_log
from elsewhere.settings import Settings
from elsewhere.store.home import Home
from elsewhere.tracking.review import open_case, review_queue
from large_home import filled_home


def paths(settings: Settings, key: str) -> list[str]:
    entry = import_log(Home.of(settings))[0]
    return [
        "report",
        "report?period=2018&journal=Benchmark Journal",
        "list",
        "list?q=neural networks&sort=title",
        "list?status=published&unit=papers&kept=lost&rated=1&sort=-citations",
        "list?change=found&since=2020-01-01",
        f"manuscript/{key}",
        "review",
        "flags",
        "upload",
        "imports",
        f"imports/withdraw?import_id={entry['import_id']}",
        "journals/rename?old=Benchmark Journal&new=Another",
        f"erase?manuscript={key}",
        "settings",
        "runs",
    ]


def main(folder: Path, scratch: Path) -> None:
    settings = filled_home(folder, scratch, 100_000)
    change_account(Home.of(settings), "limited", "admin", journals=["Benchmark Journal"])
    refresh(settings)
    keys, users = review_queue(settings), {"admin": "admin", "limited": "user"}
    airflow = Airflow(scratch / "airflow", free_port(), {"ELSEWHERE_HOME": settings.home}, users)
    airflow.prepare()

    def timed(path: str, body: object = None, user: str = "admin") -> float:
        headers, begun = {"Authorization": f"Bearer {airflow.token(user)}"}, time.perf_counter()
        requests.request(
            "POST" if body else "GET", f"{airflow.url}/elsewhere/{path}", json=body, headers=headers, timeout=120
        ).raise_for_status()
        return time.perf_counter() - begun

    def slowest_and_median(path: str, user: str) -> str:
        times = sorted(timed(path, user=user) for _ in range(5))
        return f"{times[-1]:.2f} s ({times[2]:.2f})"

    def slowest_verdict(keys: list[str]) -> str:
        times = []
        for key in keys:
            verdict = {"key": key, "verdict": "accept", "doi": open_case(settings, key).candidates[0].work.doi}
            times.append((timed("review", verdict), timed("review")))
            time.sleep(1)
        verdict_time, next_time = map(max, zip(*times, strict=True))
        return f"a verdict {verdict_time:.2f} s, the next page {next_time:.2f} s"

    with airflow.running():
        print(f"The first request after a start: {timed('upload'):.2f} s")
        print("The slowest (and the median) of five, without a limit and with one that covers every manuscript:")
        for path in paths(settings, keys[0]):
            allowed = ["admin"] if path.startswith(("journals/", "erase")) else users
            print(path, *(slowest_and_median(path, user) for user in allowed), flush=True)
        # Airflow builds its execution API at the first task after a start, and answers nothing meanwhile.
        print(f"During Airflow's first task: {slowest_verdict(keys[:5])}")
        print(f"While the tables are republished: {slowest_verdict(keys[5:10])}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as made:
        main(Path(sys.argv[1]), Path(made)) if len(sys.argv) == 2 else sys.exit(__doc__)
