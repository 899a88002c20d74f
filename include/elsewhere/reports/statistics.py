"""Every table that the report reads and that follows from the outcomes."""

from elsewhere.analytics.tables import publish_analytics
from elsewhere.apc.rejections import publish_rejection_apcs
from elsewhere.desk.flags import publish_flag_states
from elsewhere.settings import Settings
from elsewhere.store import derived
from elsewhere.store.editions import keep_edition
from elsewhere.store.home import Home
from elsewhere.store.schemas.analytics import ANALYTICS
from elsewhere.store.schemas.facts import SCORED
from elsewhere.store.schemas.tracking import OUTCOMES
from elsewhere.tracking.scoring.cache import TABLES, is_whole


def publish_statistics(settings: Settings) -> None:
    home = Home.of(settings)
    publish_analytics(settings)
    with home.lock("publish"):
        # Otherwise newer outcomes have come in meanwhile, and their publisher keeps the edition.
        if is_whole(home) and derived.edition_of(home, ANALYTICS[-1]) > derived.edition_of(home, OUTCOMES):
            keep_edition(home, [table for table in (*TABLES, *ANALYTICS) if table is not SCORED])
    publish_rejection_apcs(settings)
    publish_flag_states(settings)
