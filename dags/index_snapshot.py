"""
### Index Crossref's data files for offline search

Trigger it with the folder that holds the public data file, unpacked but still gzipped. Trigger it again with later
files to update the snapshot: a newer record of a DOI hides the older ones.

Each shard is built by one mapped task and appears only when it is whole, so a failed run can simply be triggered
again. All workers must see the data folder and the snapshot (`ELSEWHERE_SNAPSHOT`) under the same paths.
Set `ELSEWHERE_SOURCE=snapshot` to search it.
"""

import logging
from pathlib import Path
from typing import Any

from airflow.sdk import Param, dag, task
from airflow.sdk.exceptions import AirflowFailException

from elsewhere.errors import InputError
from elsewhere.settings import Settings

log = logging.getLogger(__name__)


@dag(
    schedule=None,
    max_active_runs=1,
    doc_md=__doc__,
    tags=["elsewhere"],
    default_args={"retries": 2},
    params={
        "path": Param(type="string", minLength=1, title="Data files", description="A file, or a folder of them."),
        "shards": Param(
            2,
            type="integer",
            minimum=1,
            maximum=64,
            title="Shards",
            description="At least; none takes over 8 GB of files.",
        ),
    },
)
def index_snapshot() -> None:
    @task
    def plan_shards(**context: Any) -> list[str]:
        from elsewhere.sources import indexing
        from elsewhere.store.snapshot_folder import make_snapshot_folder

        asked = context["params"]
        try:
            return indexing.plan_shards(make_snapshot_folder(Settings.load()), Path(asked["path"]), asked["shards"])
        except InputError as error:
            raise AirflowFailException(str(error)) from None  # a retry would not help

    @task
    def build_shard(name: str) -> int:
        from elsewhere.sources import indexing

        built = indexing.build_shard(Settings.load().snapshot_folder, name)
        for complaint in built["complaints"]:
            log.warning("%s", complaint)
        log.info("Indexed %d records, and left out %d bad lines.", built["records"], built["left_out"])
        return built["records"]

    build_shard.expand(name=plan_shards())


index_snapshot()
