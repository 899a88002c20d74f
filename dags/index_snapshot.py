"""
### Index Crossref's data files for offline search

Trigger it with Crossref's data file as it was downloaded: a folder, a `.tar` or a `.tar.gz`. Trigger it again with
later files to update the snapshot: a newer record of a DOI hides the older ones. A `.tar.gz` can only be read from its
start, so one task builds all its shards.

Each shard is built by one mapped task and appears only when it is whole, so a failed run can simply be triggered
again. All workers must see the data folder and the snapshot (`ELSEWHERE_SNAPSHOT`) under the same paths.
Set `ELSEWHERE_SOURCE=snapshot` to search it.
"""

import logging
from datetime import timedelta
from pathlib import Path
from typing import Any

from airflow.sdk import Param, dag, task
from airflow.sdk.exceptions import AirflowFailException

from elsewhere.errors import InputError
from elsewhere.settings import Settings
from elsewhere_tasks.mail import tell_operator

log = logging.getLogger(__name__)


@dag(
    schedule=None,
    max_active_runs=1,
    doc_md=__doc__,
    on_failure_callback=tell_operator,
    tags=["elsewhere"],
    default_args={"retries": 2, "execution_timeout": timedelta(hours=72)},
    params={
        "path": Param(type="string", minLength=1, title="Data files", description="A file or archive, or a folder."),
        "from_year": Param(
            None,
            type=["null", "integer"],
            minimum=1000,
            maximum=9999,
            title="From year",
            description="Skip what was published earlier. A later run without it adds the rest.",
        ),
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
        from elsewhere.snapshot.build import indexing
        from elsewhere.store.snapshot_folder import make_snapshot_folder

        asked = context["params"]
        try:
            folder = make_snapshot_folder(Settings.load())
            return indexing.plan_shards(folder, Path(asked["path"]), asked["shards"], asked["from_year"] or 0)
        except InputError as error:
            raise AirflowFailException(str(error)) from None  # a retry would not help

    @task
    def build_shard(name: str) -> int:
        from elsewhere.snapshot.build import indexing

        built = indexing.build_shard(Settings.load().snapshot_folder, name)
        for complaint in built["complaints"]:
            log.warning("%s", complaint)
        log.info("Indexed %d records, and left out %d bad lines.", built["records"], built["left_out"])
        return built["records"]

    build_shard.expand(name=plan_shards())


index_snapshot()
