"""Gathers the report's rows on manuscripts that came more than once."""

from itertools import groupby
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.reports.figures import Choice, Rows
from elsewhere.settings import Settings
from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.schemas.linking import PATHS, RESUBMISSIONS
from elsewhere.store.table import among, value_set


def _first(rows: pa.Table, most: int | None) -> dict[str, Any]:
    return {"count": len(rows), "rows": rows[:most].to_pylist()}


def _visible_steps(home: Home, visible: VisibleJournals) -> pa.Table:
    """Returns the paths' visible steps, but no lone one: it would tell that another journal had the manuscript."""
    steps = visible.filter(derived.read(home, PATHS))
    counts = steps.group_by("path").aggregate([([], "count_all")])
    return among(steps, "path", counts.filter(pc.field("count_all") > 1)["path"])


def repeat_visits(settings: Settings, choice: Choice, most: int | None) -> dict[str, Any]:
    home = Home.of(settings)
    steps = _visible_steps(home, choice.visible)
    paths = choice.of_manuscripts(steps)["path"].unique()[::-1]  # the latest first
    shown: Rows = steps.filter(pc.is_in(steps["path"], value_set=value_set(paths[:most]))).to_pylist()
    doubtful = derived.read(home, RESUBMISSIONS, where=("status", ["review"]))
    return {
        "paths": {"count": len(paths), "rows": [list(p) for _, p in groupby(shown, lambda step: step["path"])][::-1]},
        "doubtful": _first(choice.of_pairs(doubtful), most),
    }
