"""Index and track through PostgreSQL, Redis and two Celery workers, and compare with `elsewhere track`.

Usage: PYTHONPATH=deploy python benchmarks/celery_topology.py [LINKAGE_FOLDER]
Without a folder it uses the made-up example.
"""

import shutil
import sys
import tempfile
from pathlib import Path

import pandas as pd

from airflow_processes import PROJECT
from cluster import cluster
from measuring import measured


def main(folder: Path | None) -> None:
    works, export = (
        (folder / "works", folder / "test.csv")
        if folder
        else (PROJECT / "example/works.jsonl", PROJECT / "example/export.csv")
    )
    scratch = Path(tempfile.mkdtemp(prefix="elsewhere-cluster-"))
    print(f"Logs are in {scratch}/airflow until this succeeds.", flush=True)
    variables = {
        "ELSEWHERE_HOME": str(scratch / "home"),
        "ELSEWHERE_SOURCE": "snapshot",
        "ELSEWHERE_SNAPSHOT": str(scratch / "snapshot"),
    }
    with cluster(scratch / "airflow", variables) as (airflow, _):
        airflow.trigger("index_snapshot", path=str(works.resolve()))
        states = [airflow.finished_runs("index_snapshot")[-1]["state"]]
        (scratch / "home/inbox").mkdir(parents=True, exist_ok=True)
        shutil.copy(export, scratch / "home/inbox")
        airflow.trigger("ingest_exports")
        states += [airflow.finished_runs(name)[-1]["state"] for name in ("ingest_exports", "track_rejections")]
    if set(states) != {"success"}:
        sys.exit(f"The three DAGs ended as {states}.")
    measured("track", export, "--home", scratch / "alone", variables=variables)
    by_dags, alone = (pd.read_parquet(scratch / home / "tables/outcomes.parquet") for home in ("home", "alone"))
    pd.testing.assert_frame_equal(by_dags, alone)
    print(f"Celery gave the same {len(by_dags):,} rows as the command: {by_dags['status'].value_counts().to_dict()}")
    shutil.rmtree(scratch)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else None)
