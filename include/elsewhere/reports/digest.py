"""The digest of a run. It holds counts and links, and no title, name or id."""

from datetime import date
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.desk.flags import raised_flags
from elsewhere.desk.news import CHANGE_NAMES, changes_since, count_changes, since_text
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.reports.listing import Listing
from elsewhere.reports.rendering import render
from elsewhere.settings import Settings
from elsewhere.store.home import Home
from elsewhere.store.schemas.analytics import UNKNOWN
from elsewhere.tracking.review import current_outcomes


class Digest(NamedTuple):
    subject: str
    html: str
    has_news: bool


def _news(journal: str, outcomes: pa.Table, changes: pa.Table, since: date) -> list[tuple[str, int, str]]:
    """Each change's name, its count, and the query that lists it."""
    counts = count_changes(changes, outcomes.filter(pc.equal(pc.fill_null(outcomes["journal"], UNKNOWN), journal)))
    listing = Listing(journal=journal, since=since_text(since))
    return [
        (name, counts[change], listing.query(change=change)) for change, name in CHANGE_NAMES.items() if counts[change]
    ]


def write_digest(settings: Settings, visible: VisibleJournals, since: date, address: str) -> Digest:
    """`address` is that of the pages."""
    outcomes = visible.filter(current_outcomes(settings, ["manuscript_key", "journal", "status"]))
    changes, statuses = changes_since(Home.of(settings), since), outcomes["status"].to_pylist()
    journals = sorted(pc.fill_null(outcomes["journal"], UNKNOWN).unique().to_pylist())
    news = {journal: its for journal in journals if (its := _news(journal, outcomes, changes, since))}
    counts = count_changes(changes, outcomes)
    open_flags = sum(flag.state == "open" for flag in raised_flags(settings, visible))
    html = render(
        "digest.html", address=address, since=since, news=news, doubtful=statuses.count("review"),
        pending=statuses.count("pending"), open_flags=open_flags,
    )  # fmt: skip
    said = f"{counts['found']:,} newly found, {counts['flagged']:,} newly flagged" if news else "nothing new"
    return Digest(f"Elsewhere: {said}", html, bool(news))
