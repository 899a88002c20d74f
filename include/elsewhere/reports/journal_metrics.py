"""Which journals have a figure, for the terminal and for the page."""

import pyarrow.compute as pc

from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.reports.figures import Rows
from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.schemas.journal_metrics import JOURNALS
from elsewhere.store.schemas.tracking import OUTCOMES


def own_journals(home: Home, visible: VisibleJournals = VisibleJournals()) -> Rows:
    """Each with its latest figure, if any."""
    rows = visible.filter(derived.read(home, JOURNALS).filter(pc.field("is_own")))
    return list({row["journal"]: row for row in rows.to_pylist()}.values())


def without_metric(home: Home, visible: VisibleJournals = VisibleJournals()) -> Rows:
    """The destinations that have none, those that took most first."""
    outcomes = visible.filter(
        derived.read(home, OUTCOMES, ["journal", "status", "match_journal", "match_issns", "match_figure"])
    )
    lacking = outcomes.filter((pc.field("status") == "published") & pc.field("match_figure").is_null())
    groups = lacking.group_by(["match_journal", "match_issns"]).aggregate([([], "count_all")])
    return list(groups.sort_by([("count_all", "descending"), ("match_journal", "ascending")]).to_pylist())
