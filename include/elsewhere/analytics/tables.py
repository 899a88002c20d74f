"""Makes the analytics tables from outcomes. The statistics themselves are in `sql/`."""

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


def analyse(
    outcomes: pa.Table, accepted: pa.Table, today: date, tables: Sequence[Table] = (PLACES, *ANALYTICS)
) -> dict[Table, pa.Table]:
    """Returns the rows of each of these tables, from the view of its name. By default they are those of the report."""
    outcomes = OUTCOMES.conformed(outcomes, _COLUMNS)
    accepted = OUTCOMES.conformed(accepted, _COLUMNS)
    with analytics_database(outcomes, accepted, today) as database:
        return {table: table.build(database.sql(f"FROM {table.name}").to_arrow_table()) for table in tables}


def publish_analytics(settings: Settings, tables: Sequence[Table]) -> None:
    home = Home.of(settings)
    outcomes = derived.read(home, OUTCOMES, _COLUMNS)
    accepted = derived.read(home, ACCEPTED_OUTCOMES, _COLUMNS)
    derived.publish(home, analyse(outcomes, accepted, settings.today, tables))


@lru_cache(maxsize=16)
def _analysed_within(url: str, visible: VisibleJournals, today: date, edition: str) -> dict[Table, pa.Table]:
    outcomes = visible.filter(derived.read(Home(url), OUTCOMES, _COLUMNS))
    accepted = visible.filter(derived.read(Home(url), ACCEPTED_OUTCOMES, _COLUMNS))
    return analyse(outcomes, accepted, today)


def analytics_within(settings: Settings, visible: VisibleJournals, tables: Sequence[Table]) -> dict[Table, pa.Table]:
    """Returns these tables for the visible journals alone, so that no total holds another journal's manuscripts."""
    home = Home.of(settings)
    if not visible.is_restricted and derived.edition_of(home, PLACES):  # which an earlier release did not publish
        return {table: derived.read(home, table) for table in tables}
    analysed = _analysed_within(home.url, visible, settings.today, derived.edition_of(home, OUTCOMES))
    return {table: analysed[table] for table in tables}
