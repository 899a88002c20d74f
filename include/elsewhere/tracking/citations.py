"""Fetches fresh citation counts for the found papers into a synced snapshot.

Asking for them tells Crossref which papers matter to the journal, so it is off by default.
"""

from datetime import timedelta

import pyarrow.compute as pc

from elsewhere.errors import ElsewhereError, RequestFailed
from elsewhere.services.crossref import Crossref
from elsewhere.settings import Settings
from elsewhere.snapshot.index.manifests import shards
from elsewhere.snapshot.search import Snapshot
from elsewhere.snapshot.sync.plan import sync_day
from elsewhere.snapshot.sync.syncing import add_fetched
from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.schemas.tracking import ACCEPTED_OUTCOMES, OUTCOMES

_DOIS_PER_SHARD = 5000


def _published_dois(home: Home) -> list[str]:
    dois = set()
    for table in (OUTCOMES, ACCEPTED_OUTCOMES):
        outcomes = derived.read(home, table, ["status", "doi"])
        published = outcomes.filter(pc.field("status") == "published")
        dois.update(published["doi"].to_pylist())
    return sorted(dois)


def _due(settings: Settings, dois: list[str]) -> list[str]:
    """Returns the DOIs that the snapshot lacks, or whose citations were counted `refresh_days` ago or more."""
    cutoff = (sync_day(settings) - timedelta(days=settings.refresh_days)).isoformat()
    held = Snapshot(settings.snapshot_folder).fetch(dois)
    return [doi for doi in dois if doi not in held or held[doi].counted_on <= cutoff]


def fetch_citations(settings: Settings) -> int:
    """Adds the found papers' present records to the snapshot, and returns how many. The next run reads them there."""
    if not settings.sync_citations or not shards(settings.snapshot_folder):
        return 0
    dois = _published_dois(Home.of(settings))
    crossref = Crossref(settings)
    added = 0
    for start in range(0, len(dois), _DOIS_PER_SHARD):
        try:
            due = _due(settings, dois[start : start + _DOIS_PER_SHARD])
            added += add_fetched(settings.snapshot_folder, crossref.records(due), sync_day(settings))
        except RequestFailed as failure:
            raise ElsewhereError(f"Citation counts could not be fetched ({failure}). Sync again later.") from None
    return added
