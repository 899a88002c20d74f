"""Remembers the transfers in rows whose decision is not known, such as "Transfer pending".

Such a row is not imported, and only its problem is stored, which has its id and quotes its words. The problem names no
journal, so it counts for every manuscript with that id. That can spare a flag, and never raises one.
"""

from collections.abc import Iterable, Sequence

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.exports.decision_words import speaks_of_transfer
from elsewhere.store import facts
from elsewhere.store.home import Home
from elsewhere.store.schemas.facts import PROBLEM_LOG
from elsewhere.store.table import Row, among, value_set, with_columns

UNKNOWN_DECISION = "unknown_decision"


def with_unread_transfers(
    home: Home, rows: pa.Table, entries: Sequence[Row], unsaved_problems: Iterable[Row] = ()
) -> pa.Table:
    """Sets `was_transferred` in the imported rows whose id has such a problem, in one of these imports or unsaved."""
    stored = facts.read(home, PROBLEM_LOG, ["manuscript_id", "message"], ("kind", [UNKNOWN_DECISION]))
    readings = [entry["reading"] for entry in entries if entry["reading"]]  # each is the stamp of its problems
    problems = among(stored, "stamp", readings).to_pylist()
    problems += unsaved_problems
    ids = {one["manuscript_id"] for one in problems if one["manuscript_id"] and speaks_of_transfer(one["message"])}
    if not ids:
        return rows
    has_such_a_problem = pc.is_in(rows["manuscript_id"], value_set=value_set(ids))
    return with_columns(rows, was_transferred=pc.if_else(has_such_a_problem, True, rows["was_transferred"]))
