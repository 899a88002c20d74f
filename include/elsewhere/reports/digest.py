"""Writes the e-mail that sums up a run. It holds counts and links, and no title, name or id."""

from datetime import date
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.desk.flags import count_by_state, raised_flags
from elsewhere.desk.news import CHANGE_NAMES, changes_since, count_changes, since_text
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.reports.listing import Listing
from elsewhere.reports.rendering import render
from elsewhere.settings import Settings
from elsewhere.store.home import Home
from elsewhere.store.schemas.analytics import UNKNOWN
from elsewhere.tracking.current import current_outcomes


class Digest(NamedTuple):
    subject: str
    html: str
    has_news: bool


class _NewsItem(NamedTuple):
    name: str
    manuscripts: int
    query: str  # the query string that lists them


def _journal_news(journal: str, outcomes: pa.Table, changes: pa.Table, since: date) -> list[_NewsItem]:
    """Returns an item for each kind of change that one journal's manuscripts have had."""
    is_of_journal = pc.equal(pc.fill_null(outcomes["journal"], UNKNOWN), journal)
    counts = count_changes(changes, outcomes.filter(is_of_journal))
    listing = Listing(journal=journal, since=since_text(since))
    return [
        _NewsItem(name, counts[change], listing.query(change=change))
        for change, name in CHANGE_NAMES.items()
        if counts[change]
    ]


def write_digest(settings: Settings, visible: VisibleJournals, since: date, address: str) -> Digest:
    """Writes the digest of what has changed in the visible journals. Its links lead to the pages at `address`."""
    outcomes = visible.filter(current_outcomes(settings, ["manuscript_key", "journal", "status"]))
    changes = changes_since(Home.of(settings), since)
    journals = sorted(pc.fill_null(outcomes["journal"], UNKNOWN).unique().to_pylist())
    news = {}
    for journal in journals:
        if items := _journal_news(journal, outcomes, changes, since):
            news[journal] = items
    statuses = outcomes["status"].to_pylist()
    html = render(
        "digest.html",
        address=address,
        since=since,
        news=news,
        doubtful=statuses.count("review"),
        pending=statuses.count("pending"),
        open_flags=count_by_state(raised_flags(settings, visible))["open"],
    )
    counts = count_changes(changes, outcomes)
    summary = f"{counts['found']:,} newly found, {counts['flagged']:,} newly flagged" if news else "nothing new"
    return Digest(f"Elsewhere: {summary}", html, has_news=bool(news))
