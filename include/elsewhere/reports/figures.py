"""The report's numbers: rows of the analytics tables, chosen by journal and cohort."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.analytics.tables import analytics_within
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.settings import Settings
from elsewhere.store.schemas.analytics import (
    ANALYTICS,
    CITATION_RATES,
    DESTINATIONS,
    FATE,
    INTEGRITY,
    TIME_TO_PUBLICATION,
    UNKNOWN,
)
from elsewhere.store.table import Table

Rows = list[dict[str, Any]]
_LEADING = 12


@dataclass(frozen=True)
class Choice:
    """Empty means all."""

    journal: str = ""
    cohort: str = ""
    visible: VisibleJournals = VisibleJournals()

    def of_manuscripts(self, rows: pa.Table) -> pa.Table:
        """For a table with a row for each manuscript."""
        rows = self.visible.filter(rows)
        if self.journal:
            rows = rows.filter(pc.equal(pc.fill_null(rows["journal"], UNKNOWN), self.journal))
        if self.cohort:
            years = pc.year(pc.coalesce(rows["decided"], rows["submitted"])).cast(pa.string())
            rows = rows.filter(pc.equal(pc.fill_null(years, UNKNOWN), self.cohort))
        return rows


def _holds(name: str, value: str | None) -> pc.Expression:
    """None asks for every single journal or cohort, and the empty text for their total."""
    return (
        pc.field(name).is_valid() if value is None else pc.field(name) == value if value else pc.field(name).is_null()
    )


class Figures:
    def __init__(self, tables: dict[Table, pa.Table], today: date, choice: Choice) -> None:
        self.today, self.choice, self._whole = today, choice, tables
        chosen = _holds("journal", choice.journal) & _holds("cohort", choice.cohort)
        self._tables = {
            table: choice.of_manuscripts(tables[table]) if table is INTEGRITY else tables[table].filter(chosen)
            for table in ANALYTICS
        }
        self.total: dict[str, Any] = next(iter(self.rows(FATE)), dict.fromkeys(FATE.schema.names, 0))

    @classmethod
    def published(cls, settings: Settings, choice: Choice) -> "Figures":
        return cls(analytics_within(settings, choice.visible, ANALYTICS), settings.today, choice)

    def rows(self, table: Table, breakdown: str = "all", **equal: object) -> Rows:
        rows = self._tables[table]
        for name, value in (equal | {"breakdown": breakdown} if "breakdown" in rows.column_names else equal).items():
            rows = rows.filter(pc.field(name) == value)
        return list(rows.to_pylist())

    def fates(self, journal: str | None, cohort: str | None) -> Rows:
        return self._totals(FATE, journal, cohort)

    def across(self, table: Table, name: str) -> Rows:
        """The rows of each chosen `journal`, or of each chosen `cohort`."""
        journal, cohort = self.choice.journal, self.choice.cohort
        return (
            self._totals(table, journal or None, cohort)
            if name == "journal"
            else self._totals(table, journal, cohort or None)
        )

    def _totals(self, table: Table, journal: str | None, cohort: str | None) -> Rows:
        wanted = (pc.field("breakdown") == "all") & _holds("journal", journal) & _holds("cohort", cohort)
        return list(
            self._whole[table].filter(wanted).sort_by([("journal", "ascending"), ("cohort", "ascending")]).to_pylist()
        )

    @property
    def searched(self) -> int:
        return int(self.total["manuscripts"] - self.total["pending"])

    def share_of_searched(self, *statuses: str) -> float | None:
        """Nothing is known of a pending manuscript, so it lowers no share."""
        return sum(self.total[status] for status in statuses) / self.searched if self.searched else None

    def share_after(self, months: int, breakdown: str = "all", segment: str = "all") -> float | None:
        """None unless some manuscript was watched for that long, or all had appeared by then."""
        curve = self.rows(TIME_TO_PUBLICATION, breakdown, segment=segment)
        if not curve or (curve[-1]["month"] < months and curve[-1]["share_published"] < 1):
            return None
        return max((float(step["share_published"]) for step in curve if step["month"] <= months), default=0.0)

    def median_months(self) -> int | None:
        return next(
            (step["month"] for step in self.rows(TIME_TO_PUBLICATION) if step["share_published"] >= 0.5 - 1e-9), None
        )

    def leading_destinations(self, kind: str) -> Rows:
        return [row for row in self.rows(DESTINATIONS, kind=kind) if row["destination"] != UNKNOWN][:_LEADING]

    def citation_rate(self, decision: str = "rejected", breakdown: str = "all", segment: str = "all") -> float | None:
        return next(
            (row["median"] for row in self.rows(CITATION_RATES, breakdown, decision=decision, segment=segment)), None
        )
