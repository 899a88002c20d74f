"""Reads the manuscripts that a spot check speaks of, as they stood when they entered it.

A person's answer changes a manuscript's status: a refused match is no longer `published`. If the strata followed the
statuses, the errors would vanish from the sample as they were found. So a draw stores an entry for every manuscript
that it could choose from, and all estimates go by those entries.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.matching.decision import verdicts, verdicts_in_force
from elsewhere.records import Review
from elsewhere.register.manuscripts import key_aliases, read_manuscripts, under_present_keys
from elsewhere.store import facts
from elsewhere.store.home import Home
from elsewhere.store.schemas.spot_checks import SPOT_CHECK_ENTRIES
from elsewhere.store.table import Row, among, with_columns
from elsewhere.tracking.dossiers import read_reviews

# The strata.
MATCHED = "published"  # by the model
DOUBTFUL = "review"
NOT_FOUND = "not_found"  # or found only as a preprint, which is no publication
ACCEPTED = "accepted"  # by a person, so there is nothing to check
PENDING = "pending"  # in no share, as in the report
SAMPLED = (MATCHED, DOUBTFUL, NOT_FOUND)

LIFETIME = timedelta(days=365)  # of an entry
OF_AN_OUTCOME = ["manuscript_key", "journal", "submitted", "decided", "status", "doi", "model_version"]


class Entry(NamedTuple):
    """A row of `SPOT_CHECK_ENTRIES`, where the fields are explained."""

    manuscript_key: str
    query: str
    stratum: str
    doi: str
    model_version: str
    entered_on: date
    entered: str
    lot: float
    chance: float = 0.0
    draw: str = ""


def entries_in(rows: pa.Table) -> list[Entry]:
    return list(map(Entry._make, zip(*(rows[name].to_pylist() for name in Entry._fields), strict=True)))


def table_of(entries: Sequence[Entry]) -> pa.Table:
    return SPOT_CHECK_ENTRIES.build([entry._asdict() for entry in entries])


def stratum_of(outcome: Row, reviews: Sequence[Review]) -> str:
    """Returns the stratum that a manuscript would enter now."""
    status: str = outcome["status"]
    if status == "published" and reviews:
        acceptance, _ = verdicts(reviews)
        return ACCEPTED if acceptance and acceptance.doi == outcome["doi"] else MATCHED
    return NOT_FOUND if status == "preprint_only" else status


def verdicts_since(entry: Entry, reviews: Sequence[Review]) -> list[str]:
    """Returns the kinds of verdict that were given after the manuscript entered, and still hold, oldest first."""
    return [review.verdict for review in verdicts_in_force(reviews) if review.when > entry.entered]


def has_new_outcome(entry: Entry, outcome: Row, reviews: Sequence[Review]) -> bool:
    """Says whether the entry is out of date, because the matcher has changed its mind, as when a paper appears.

    A change that a person made does not count. Drawn manuscripts get far more of those, so the sample would be bent.
    """
    stratum = stratum_of(outcome, reviews)
    is_unchanged = (stratum, outcome["doi"] or "") == (entry.stratum, entry.doi)
    if is_unchanged or stratum == PENDING:  # a failed search does not undo the one before it
        return False
    is_decided = not {"accept", "refuse"}.isdisjoint(verdicts_since(entry, reviews))
    if not is_decided or entry.stratum not in SAMPLED:
        return True
    return stratum == MATCHED and entry.stratum != MATCHED  # a paper that appeared after the verdict


@dataclass(frozen=True)
class Check:
    """What is stored of the spot check for some manuscripts, such as those of one journal."""

    outcomes: pa.Table  # as they are now, with the columns `OF_AN_OUTCOME`
    entries: pa.Table  # of those that have one
    reviews: dict[str, list[Review]]  # by manuscript key

    def narrowed_to(self, outcomes: pa.Table) -> "Check":
        return Check(outcomes, among(self.entries, "manuscript_key", outcomes["manuscript_key"]), self.reviews)

    def drawn(self) -> list[Entry]:
        return entries_in(self.entries.filter(pc.field("draw") != ""))

    def reviews_of(self, key: str) -> list[Review]:
        return self.reviews.get(key, [])


def _of_the_same_paper(entries: pa.Table, register: pa.Table) -> pa.Table:
    """Leaves out the entries that were made when their key named another paper."""
    registered = register.take(pc.index_in(entries["manuscript_key"], register["manuscript_key"]))
    is_same = pc.fill_null(pc.equal(entries["query"], registered["query"]), False)
    retitled = entries.filter(pc.invert(is_same))
    earlier_queries = registered["other_queries"].filter(pc.invert(is_same)).to_pylist()
    was_same = [
        query in (earlier or ()) for query, earlier in zip(retitled["query"].to_pylist(), earlier_queries, strict=True)
    ]
    return pa.concat_tables([entries.filter(is_same), retitled.filter(pa.array(was_same, pa.bool_()))])


def _latest_of_each(entries: pa.Table) -> pa.Table:
    """Keeps one entry of a manuscript that has two, because it was retitled or turned out to be another one."""
    if pc.count_distinct(entries["manuscript_key"]).as_py() == len(entries):
        return entries
    oldest_first = entries.sort_by([("stamp", "ascending"), ("query", "ascending"), ("doi", "ascending")])
    numbered = with_columns(oldest_first, place=pa.arange(0, len(entries)))
    return oldest_first.take(numbered.group_by("manuscript_key").aggregate([("place", "max")])["place_max"])


def read_check(home: Home, outcomes: pa.Table) -> Check:
    """Reads the check of these outcomes. A manuscript that is no longer tracked has none, and so is left out."""
    entries = facts.read(home, SPOT_CHECK_ENTRIES)
    if not len(entries):
        return Check(outcomes, entries, {})
    register = read_manuscripts(home, ["manuscript_key", "query", "other_keys", "other_queries"])
    entries = among(under_present_keys(entries, key_aliases(register)), "manuscript_key", outcomes["manuscript_key"])
    return Check(outcomes, _latest_of_each(_of_the_same_paper(entries, register)), read_reviews(home))
