"""The analytics tables, from outcomes. The statistics themselves are in `sql/`."""

from collections.abc import Sequence
from datetime import date
from functools import lru_cache

import pyarrow as pa

from elsewhere.analytics.database import analytics_database
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.settings import Settings
from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.schemas.analytics import ANALYTICS, PLACES
from elsewhere.store.schemas.tracking import ACCEPTED_OUTCOMES, OUTCOMES
from elsewhere.store.table import Table

# The lists of authors are the bulk of the outcomes, and no statistic needs them.
_COLUMNS = [name for name in OUTCOMES.schema.names if name not in ("authors", "match_authors")]


def analyse(outcomes: pa.Table, accepted: pa.Table, today: date) -> dict[Table, pa.Table]:
    outcomes, accepted = (OUTCOMES.conformed(rows, _COLUMNS) for rows in (outcomes, accepted))
    with analytics_database(outcomes, accepted, today) as database:
        views = {table: table.name.rpartition("/")[2] for table in (PLACES, *ANALYTICS)}
        return {table: table.build(database.sql(f"FROM {view}").to_arrow_table()) for table, view in views.items()}


def publish_analytics(settings: Settings) -> None:
    home = Home.of(settings)
    with home.lock("publish"):
        outcomes, accepted = (derived.read(home, table, _COLUMNS) for table in (OUTCOMES, ACCEPTED_OUTCOMES))
        derived.publish(home, analyse(outcomes, accepted, settings.today))


@lru_cache(maxsize=16)
def _analysed_within(url: str, visible: VisibleJournals, today: date, edition: str) -> dict[Table, pa.Table]:
    outcomes, accepted = (
        visible.filter(derived.read(Home(url), table, _COLUMNS)) for table in (OUTCOMES, ACCEPTED_OUTCOMES)
    )
    return analyse(outcomes, accepted, today)


def analytics_within(settings: Settings, visible: VisibleJournals, tables: Sequence[Table]) -> dict[Table, pa.Table]:
    """Within a limit they are worked out from its journals alone, so that no total holds another's manuscripts."""
    home = Home.of(settings)
    if not visible.is_restricted and derived.edition_of(home, PLACES):  # which an earlier release did not publish
        return {table: derived.read(home, table) for table in tables}
    analysed = _analysed_within(home.url, visible, settings.today, derived.edition_of(home, OUTCOMES))
    return {table: analysed[table] for table in tables}
