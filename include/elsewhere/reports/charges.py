"""The report's rows on what rejected papers earned elsewhere."""

from typing import Any

import pyarrow.compute as pc

from elsewhere.reports.figures import Choice
from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.schemas.apc import REJECTION_APCS

_OF_A_PAPER = ("match_title", "match_journal", "amount", "articles", "basis")


def charges_elsewhere(home: Home, choice: Choice, most: int | None) -> dict[str, Any]:
    """What was paid and what is estimated are summed apart."""
    rows = choice.of_manuscripts(derived.read(home, REJECTION_APCS))
    order = [("is_estimate", "ascending"), ("currency", "ascending")]
    # A paper that two of the user's journals rejected was paid for once.
    papers = rows.group_by(["is_estimate", "currency", "doi"], use_threads=False).aggregate(
        [("manuscript_id", "list"), ("manuscript_key", "list"), *((name, "max") for name in _OF_A_PAPER)]
    )
    papers = papers.rename_columns({f"{name}_max": name for name in _OF_A_PAPER})
    totals = papers.group_by(["is_estimate", "currency"]).aggregate([("amount", "sum"), ("doi", "count")])
    return {
        "count": len(papers),
        "totals": totals.sort_by(order).to_pylist(),
        "rows": papers.take(pc.sort_indices(papers, [*order, ("amount", "descending")])[:most]).to_pylist(),
    }
