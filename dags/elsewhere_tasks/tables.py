"""An Asset for each published table, so that a DAG of your own can follow it."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from airflow.sdk import Asset, task
from airflow.sdk.exceptions import AirflowSkipException

from elsewhere.settings import Settings

# By name, since their declarations would make every parse of a DAG import pyarrow.
TRACKING = (
    "outcomes", "accepted_outcomes", "manuscripts", "candidates", "works", "changes", "flag_states", "imports",
    "ingest_problems", "journals", "fate", "time_to_publication", "destinations", "citation_rates", "got_away", "moves",
    "field_citations", "integrity", "audit",
)  # fmt: skip
TRAINING = ("training_pairs",)
LINKING = (
    "articles", "article_sources", "merged_id_changes", "manuscript_paths", "resubmissions", "simultaneous_submissions",
)  # fmt: skip
LEDGER = (
    "apc_payments", "apc_articles", "apc_repeats", "apc_stats", "apc_history", "apc_imports", "apc_problems",
    "rejection_apcs",
)  # fmt: skip
_CLOCKS_DIFFER = timedelta(seconds=5)


def announce(names: Sequence[str], task_id: str = "announce_tables") -> Any:
    """A task that gives each table's Asset an event. It is skipped if the run has not written the first table."""
    assets = {name: Asset(f"elsewhere_table_{name}") for name in names}

    @task(task_id=task_id, outlets=list(assets.values()))
    def announce_tables(**context: Any) -> None:
        from elsewhere.store.derived import published_file
        from elsewhere.store.home import Home

        home = Home.of(Settings.load())
        files = {name: published_file(home, name) for name in names}
        written = files[names[0]].written
        if not written or written < context["dag_run"].start_date - _CLOCKS_DIFFER:
            raise AirflowSkipException("This run has not written these tables.")
        for name, file in files.items():
            context["outlet_events"][assets[name]].extra = {"uri": file.uri, "row_count": file.rows}

    return announce_tables()
