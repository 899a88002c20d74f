"""Names the areas of a home. Each job keeps its facts in one, so that a side job never mixes with the rejections."""

from typing import NamedTuple


class Area(NamedTuple):
    folder: str
    # A look-up searches for references: bare titles that were given as they are, and not derived from exports.
    holds_references: bool = False


MAIN = Area("")
LOOKUP = Area("lookup", holds_references=True)
LEDGER = Area("apc")
LEDGER_LOOKUP = Area("apc/lookup", holds_references=True)

# The areas in which texts are searched and matched, under the names that the review page gives their jobs.
MATCHING_AREAS = {"rejections": MAIN, "lookup": LOOKUP, "apc": LEDGER_LOOKUP}
