"""The analytics tables, from outcomes. The statistics themselves are in `sql/`."""

from datetime import date

import pyarrow as pa

from elsewhere.analytics.database import analytics_database
from elsewhere.settings import Settings
from elsewhere.store import derived
from elsewhere.store.analytics_schemas import ANALYTICS
from elsewhere.store.home import Home
from elsewhere.store.schemas import ACCEPTED_OUTCOMES, OUTCOMES
from elsewhere.store.table import Table

# The lists of authors are the bulk of the outcomes, and no statistic needs them.
_COLUMNS = [name for name in OUTCOMES.schema.names if name not in ("authors", "match_authors")]


def analyse(outcomes: pa.Table, accepted: pa.Table, today: date) -> dict[Table, pa.Table]:
    outcomes, accepted = (OUTCOMES.conformed(rows, _COLUMNS) for rows in (outcomes, accepted))
    with analytics_database(outcomes, accepted, today) as database:
        return {table: table.build(database.sql(f"FROM {table.name}").to_arrow_table()) for table in ANALYTICS}


def publish_analytics(settings: Settings) -> None:
    home = Home.of(settings)
    with home.lock("publish"):
        outcomes, accepted = (derived.read(home, table, _COLUMNS) for table in (OUTCOMES, ACCEPTED_OUTCOMES))
        derived.publish(home, analyse(outcomes, accepted, settings.today))
