"""Lists which journals have a metric and which lack one, for the terminal and for the journals page."""

import pyarrow.compute as pc

from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.reports.figures import Rows
from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.schemas.journal_metrics import JOURNALS
from elsewhere.store.schemas.tracking import OUTCOMES


def own_journals(home: Home, visible: VisibleJournals = VisibleJournals()) -> Rows:
    """Returns a row for each of the home's own journals, with its latest metric if it has one."""
    own = derived.read(home, JOURNALS).filter(pc.field("is_own"))
    # A journal has a row for each year, oldest first, so the last one stays.
    latest = {row["journal"]: row for row in visible.filter(own).to_pylist()}
    return list(latest.values())


def without_metric(home: Home, visible: VisibleJournals = VisibleJournals()) -> Rows:
    """Returns the destination journals that have no metric, starting with the one that took most manuscripts."""
    columns = ["journal", "status", "match_journal", "match_issns", "match_figure"]
    outcomes = visible.filter(derived.read(home, OUTCOMES, columns))
    lacking = outcomes.filter((pc.field("status") == "published") & pc.field("match_figure").is_null())
    destinations = lacking.group_by(["match_journal", "match_issns"]).aggregate([([], "count_all")])
    return list(destinations.sort_by([("count_all", "descending"), ("match_journal", "ascending")]).to_pylist())
