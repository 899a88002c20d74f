"""Gives each published table an Asset, so that a DAG of your own can follow it."""

import json
from collections.abc import Sequence
from datetime import timedelta
from pathlib import Path
from typing import Any

from airflow.sdk import Asset, task
from airflow.sdk.exceptions import AirflowSkipException

from elsewhere.settings import Settings

# docs/write_columns.py writes this file from the list of derived steps, which is too slow to import at every parse.
_NAMES = json.loads(Path(__file__).with_name("table_names.json").read_text(encoding="utf-8"))
TRACKING = (*_NAMES["Tracking"], *_NAMES["Analytics"])
TRAINING = _NAMES["Training"]
LINKING = _NAMES["Linking"]
LEDGER = _NAMES["The APC ledger"]
_CLOCKS_DIFFER = timedelta(seconds=5)


def announce(names: Sequence[str], task_id: str = "announce_tables", only_if_written: bool = False) -> Any:
    """Returns a task that gives each table's Asset an event.

    With `only_if_written`, it is skipped unless the first table was written during the run.
    """
    assets = {name: Asset(f"elsewhere_table_{name}") for name in names}

    @task(task_id=task_id, outlets=list(assets.values()))
    def announce_tables(**context: Any) -> None:
        from elsewhere.store.derived import published_file
        from elsewhere.store.home import Home

        home = Home.of(Settings.load())
        files = {name: published_file(home, name) for name in names}
        written = files[names[0]].written
        if not written or (only_if_written and written < context["dag_run"].start_date - _CLOCKS_DIFFER):
            raise AirflowSkipException("This run has not written these tables.")
        for name, file in files.items():
            context["outlet_events"][assets[name]].extra = {"uri": file.uri, "row_count": file.rows}

    return announce_tables()
