"""Works out the report's section on the charges that other journals took for rejected papers."""

from typing import Any

import pyarrow.compute as pc

from elsewhere.reports.figures import Choice
from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.schemas.apc import REJECTION_APCS

_PAPER_COLUMNS = ("match_title", "match_journal", "amount", "articles", "basis")


def charges_elsewhere(home: Home, choice: Choice, most: int | None) -> dict[str, Any]:
    """Returns the number of papers with a charge, the totals by currency, and the rows of at most `most` papers.

    Charges that were paid and charges that are estimated have separate totals, and the paid ones come first.
    """
    manuscripts = choice.of_manuscripts(derived.read(home, REJECTION_APCS))
    # A paper that two of the user's journals rejected was paid for once.
    papers = manuscripts.group_by(["is_estimate", "currency", "doi"], use_threads=False).aggregate(
        [("manuscript_id", "list"), ("manuscript_key", "list"), *((name, "max") for name in _PAPER_COLUMNS)]
    )
    papers = papers.rename_columns({f"{name}_max": name for name in _PAPER_COLUMNS})
    totals = papers.group_by(["is_estimate", "currency"]).aggregate([("amount", "sum"), ("doi", "count")])
    order = [("is_estimate", "ascending"), ("currency", "ascending")]
    dearest_first = pc.sort_indices(papers, [*order, ("amount", "descending")])
    return {
        "count": len(papers),
        "totals": totals.sort_by(order).to_pylist(),
        "rows": papers.take(dearest_first[:most]).to_pylist(),
    }
