"""Bring the tables up to date with the facts, without any request."""

from elsewhere.apc.place import lookup_area
from elsewhere.apc.publish import publish_ledger
from elsewhere.desk.flags import publish_flag_states
from elsewhere.linking.findings import publish_findings
from elsewhere.linking.run import link_articles
from elsewhere.register.imports import publish_imports
from elsewhere.reports.report import REPORT, publish_report
from elsewhere.reports.statistics import publish_statistics
from elsewhere.settings import Settings
from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.schemas.linking import ARTICLE_SOURCES, ARTICLES, LIKELY_PAIRS, PATHS, RESUBMISSIONS, SIMULTANEOUS
from elsewhere.tracking.publish import publish_outcomes


def republish(settings: Settings, cause: str, cores: int = 1) -> dict[str, int]:
    """After a verdict or a new model."""
    counts = publish_outcomes(settings, cause, cores)
    if not settings.area:
        publish_statistics(settings)
    elif settings == lookup_area(settings):
        publish_ledger(settings)
    return counts


def republish_with_report(settings: Settings, cause: str, cores: int = 1) -> None:
    """After new journal figures or settings."""
    republish(settings, cause, cores)
    if Home.of(settings).exists(REPORT):
        publish_report(settings)


def republish_everything(settings: Settings, cause: str, cores: int = 1) -> None:
    """After a withdrawal, a renaming or an erasure: also the findings and the report, where the home has them."""
    home = Home.of(settings)
    publish_imports(settings)
    republish(settings, cause, cores)
    if any(derived.edition_of(home, table) for table in (ARTICLES, ARTICLE_SOURCES)):
        link_articles(settings, (), cores)
    elif any(derived.edition_of(home, table) for table in (LIKELY_PAIRS, RESUBMISSIONS, SIMULTANEOUS, PATHS)):
        publish_findings(settings, cores)
    if home.exists(REPORT):
        publish_report(settings)
    else:
        publish_flag_states(settings)  # which the findings may have changed
