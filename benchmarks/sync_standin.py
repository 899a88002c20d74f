"""Three faulty syncs and a kill, against indexing the same files. The stand-in enforces Crossref's limits.

Usage: python benchmarks/sync_standin.py LINKAGE_FOLDER TOOLS_FOLDER
"""

import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import requests

from measuring import command, measured

DAYS = ("2018-06-30", "2021-06-30", "2026-12-01")
COMPARED = ["status", "doi", "preprint_doi", "flags", "citations"]


@contextmanager
def standin(linkage: Path, tools: Path, today: str) -> Iterator[str]:
    options = ["--works", str(linkage / "works"), "--today", today, "--faults", "0.05"]
    with subprocess.Popen(
        [sys.executable, tools / "standin.py", *options], stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            assert server.stdout
            os.environ["ELSEWHERE_CROSSREF_URL"] = url = server.stdout.readline().strip()
            yield url
        finally:
            server.terminate()


def stats(url: str) -> Counter[str]:
    return Counter(requests.get(f"{url}/_stats", timeout=10).json())


def kill_a_sync(url: str, *arguments: object) -> None:
    with subprocess.Popen(command("sync", *arguments), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as sync:
        while stats(url)["requests"] < 45 and sync.poll() is None:
            time.sleep(0.2)
        sync.kill()
    print(f"Killed a sync after {stats(url)['requests']} requests: status {sync.returncode}.")


def outcomes(home: Path) -> pd.DataFrame:
    return pd.read_parquet(home / "tables/outcomes.parquet").set_index("manuscript_id")[COMPARED].astype(str)


def main(linkage: Path, tools: Path, scratch: Path) -> None:
    os.environ.update(ELSEWHERE_SOURCE="snapshot", ELSEWHERE_MAILTO="benchmark@example.org", ELSEWHERE_ENRICH="none")
    export, synced, indexed = linkage / "test.csv", scratch / "synced", scratch / "indexed"
    for day in DAYS:
        where = ("--home", synced, "--as-of", day)
        with standin(linkage, tools, day) as url:
            if day == DAYS[0]:
                kill_a_sync(url, *where, "--from", "1900-01-01")
            print(f"{day}: {(run := measured('sync', *where))}. {run.said.splitlines()[0]}")
            print(dict(first := stats(url)), flush=True)
            if day == DAYS[-1]:
                print(f"Again: {measured('sync', *where).said.splitlines()[0]} {dict(stats(url) - first)}")
        measured("track", export, *where)
    measured("index", linkage / "works", "--home", indexed)
    measured("track", export, "--home", indexed, "--as-of", DAYS[-1])
    measured("track", export, "--home", scratch / "once", "--snapshot", synced / "snapshot", "--as-of", DAYS[-1])
    for how, home in (("once, after the last sync", scratch / "once"), ("after each sync", synced)):
        differences = outcomes(home).compare(outcomes(indexed))
        print(f"Tracked {how}: {len(differences)} of {len(outcomes(indexed)):,} outcomes differ.")
        print(differences.to_string() if len(differences) else "")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as made:
        main(Path(sys.argv[1]), Path(sys.argv[2]), Path(made))
