"""Every table that the report reads and that follows from the outcomes."""

from elsewhere.analytics.tables import publish_analytics
from elsewhere.apc.rejections import publish_rejection_apcs
from elsewhere.settings import Settings


def publish_statistics(settings: Settings) -> None:
    publish_analytics(settings)
    publish_rejection_apcs(settings)
