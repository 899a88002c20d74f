"""Publishes one record for each work that is some manuscript's candidate."""

import numpy as np
import pyarrow as pa

from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.schemas.facts import CANDIDATE_WORKS
from elsewhere.store.schemas.tracking import WORKS
from elsewhere.store.sql_steps import SqlStep, run_steps
from elsewhere.store.table import COUNT, Column, with_columns

# Two manuscripts may have seen a work on different days. Retractions and citations only come with time, so they tell
# the later record. The checksum settles the rest, so that the order in which the manuscripts were scored cannot matter.
_LATEST_RECORDS = SqlStep(
    "latest_records",
    (Column("place", COUNT, "The number of its row"),),
    """
    SELECT arg_max(place, (retracted, withdrawn, coalesce(citations, -1), checksum)) AS place
    FROM records
    GROUP BY doi
    """,
)


def publish_works(home: Home) -> None:
    records = derived.read(home, CANDIDATE_WORKS, ["doi", "retracted", "withdrawn", "citations", "checksum"])
    latest = run_steps([_LATEST_RECORDS], {"records": with_columns(records, place=pa.arange(0, len(records)))})
    is_latest = np.zeros(len(records), bool)
    is_latest[latest["place"].to_numpy()] = True
    with derived.edition(home, WORKS) as new, CANDIDATE_WORKS.open(home, derived.path_of(CANDIDATE_WORKS)) as parquet:
        for rows in CANDIDATE_WORKS.masked_rows(parquet, pa.array(is_latest), WORKS.schema.names):
            new.add(WORKS, rows)
