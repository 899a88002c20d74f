"""Picks the report's numbers out of the analytics tables, for a chosen journal and cohort.

A cohort is the year of rejection. The tables have rows for each journal and cohort, and rows for their totals, in
which `journal` or `cohort` is null. So a choice only selects rows, and nothing is added up here.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.analytics.tables import analytics_within
from elsewhere.desk.flags import FLAG_EVIDENCE, Flag, flags_on
from elsewhere.linking.findings import current_simultaneous
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.reports.spot_check import Summary, summary_of
from elsewhere.settings import Settings
from elsewhere.spot_check.entries import OF_AN_OUTCOME, read_check
from elsewhere.store.home import Home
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
from elsewhere.tracking.current import current_outcomes

Rows = list[dict[str, Any]]
_LEADING_DESTINATIONS = 12
_CHOSEN_BY = ["journal", "submitted", "decided"]
_HALF = 0.5 - 1e-9  # allows for rounding in the curve's shares


@dataclass(frozen=True)
class Choice:
    """The journal and the cohort that a report is about. An empty one means all that the reader may see."""

    journal: str = ""
    cohort: str = ""
    visible: VisibleJournals = VisibleJournals()

    def of_manuscripts(self, rows: pa.Table) -> pa.Table:
        """Returns the chosen rows of a table that has a row for each manuscript."""
        rows = self.visible.filter(rows)
        if self.journal:
            rows = rows.filter(pc.equal(pc.fill_null(rows["journal"], UNKNOWN), self.journal))
        if self.cohort:
            years = pc.year(pc.coalesce(rows["decided"], rows["submitted"])).cast(pa.string())
            rows = rows.filter(pc.equal(pc.fill_null(years, UNKNOWN), self.cohort))
        return rows

    def of_pairs(self, pairs: pa.Table) -> pa.Table:
        """Returns the pairs of which either manuscript is chosen, and the reader may see both."""
        pairs = self.visible.filter(self.visible.filter(pairs), "other_journal")
        numbered = pairs.append_column("row", pa.array(range(len(pairs)), pa.int64()))
        chosen: set[int] = set()
        for prefix in ("", "other_"):
            side = numbered.select([*(prefix + name for name in _CHOSEN_BY), "row"])
            chosen.update(self.of_manuscripts(side.rename_columns([*_CHOSEN_BY, "row"]))["row"].to_pylist())
        return pairs.take(pa.array(sorted(chosen), pa.int64()))

    def spot_check(self, settings: Settings, smallest_group: int = 1) -> Summary:
        """Says what the spot check shows of the chosen manuscripts."""
        outcomes = self.of_manuscripts(current_outcomes(settings, OF_AN_OUTCOME))
        return summary_of(read_check(Home.of(settings), outcomes), settings.today, smallest_group)

    def flags(self, settings: Settings) -> list[Flag]:
        """Returns the flags that are raised now on the chosen manuscripts."""
        outcomes = self.of_manuscripts(current_outcomes(settings, FLAG_EVIDENCE))
        return flags_on(Home.of(settings), outcomes, self.of_pairs(current_simultaneous(settings)))


def _selects(column: str, value: str | None) -> pc.Expression:
    """Returns a filter on `journal` or `cohort`: a name selects that one, "" their total, and None each of them."""
    if value is None:
        return pc.field(column).is_valid()
    if value == "":
        return pc.field(column).is_null()
    return pc.field(column) == value


class Figures:
    """The analytics tables, narrowed to one choice. `total` is the row of `fate` that counts all its manuscripts.

    The flags stand beside the tables, which do not know what people have made of them.
    """

    def __init__(self, tables: dict[Table, pa.Table], today: date, choice: Choice, flags: Sequence[Flag] = ()) -> None:
        self.flags = flags
        self.today = today
        self.choice = choice
        self._whole_tables = tables
        self._chosen_tables: dict[Table, pa.Table] = {}
        is_chosen = _selects("journal", choice.journal) & _selects("cohort", choice.cohort)
        for table in ANALYTICS:
            if table is INTEGRITY:  # it lists manuscripts, and has no totals
                self._chosen_tables[table] = choice.of_manuscripts(tables[table])
            else:
                self._chosen_tables[table] = tables[table].filter(is_chosen)
        totals = self.rows(FATE)
        self.total: dict[str, Any] = totals[0] if totals else dict.fromkeys(FATE.schema.names, 0)

    @classmethod
    def published(cls, settings: Settings, choice: Choice) -> "Figures":
        """Reads the figures from the home's tables."""
        tables = analytics_within(settings, choice.visible, ANALYTICS)
        return cls(tables, settings.today, choice, choice.flags(settings))

    def rows(self, table: Table, breakdown: str = "all", **equal: object) -> Rows:
        """Returns a table's chosen rows for one breakdown, keeping those whose columns have the values in `equal`."""
        rows = self._chosen_tables[table]
        if "breakdown" in rows.column_names:
            rows = rows.filter(pc.field("breakdown") == breakdown)
        for column, value in equal.items():
            rows = rows.filter(pc.field(column) == value)
        return list(rows.to_pylist())

    def fates(self, journal: str | None, cohort: str | None) -> Rows:
        """Returns rows of `fate` whatever the choice. Pass a name for that one, "" for the total, or None for each."""
        return self._totals(FATE, journal, cohort)

    def across(self, table: Table, name: str) -> Rows:
        """Returns a table's rows for each chosen journal if `name` is "journal", or else for each chosen cohort."""
        if name == "journal":
            return self._totals(table, self.choice.journal or None, self.choice.cohort)
        return self._totals(table, self.choice.journal, self.choice.cohort or None)

    def _totals(self, table: Table, journal: str | None, cohort: str | None) -> Rows:
        is_wanted = (pc.field("breakdown") == "all") & _selects("journal", journal) & _selects("cohort", cohort)
        rows = self._whole_tables[table].filter(is_wanted)
        return list(rows.sort_by([("journal", "ascending"), ("cohort", "ascending")]).to_pylist())

    @property
    def searched(self) -> int:
        return int(self.total["manuscripts"] - self.total["pending"])

    def share_of_searched(self, *statuses: str) -> float | None:
        """Returns the share of the searched manuscripts that have one of these statuses, or None if none is searched.

        Nothing is known of a pending manuscript, so it must lower no share.
        """
        if not self.searched:
            return None
        return sum(self.total[status] for status in statuses) / self.searched

    def share_after(self, months: int, breakdown: str = "all", segment: str = "all") -> float | None:
        """Returns the estimated share that is published within so many months of the decision.

        It is None unless some manuscript was watched for that long, or all had appeared by then.
        """
        curve = self.rows(TIME_TO_PUBLICATION, breakdown, segment=segment)
        if not curve:
            return None
        last_step = curve[-1]
        if last_step["month"] < months and last_step["share_published"] < 1:
            return None
        return max((float(step["share_published"]) for step in curve if step["month"] <= months), default=0.0)

    def median_months(self) -> int | None:
        """Returns the months within which half are published, or None if the curve never gets that far."""
        curve = self.rows(TIME_TO_PUBLICATION)
        return next((step["month"] for step in curve if step["share_published"] >= _HALF), None)

    def leading_destinations(self, kind: str) -> Rows:
        """Returns the named destinations that took most papers. `kind` is "journal" or "publisher"."""
        named = [row for row in self.rows(DESTINATIONS, kind=kind) if row["destination"] != UNKNOWN]
        return named[:_LEADING_DESTINATIONS]

    def citation_rate(self, decision: str = "rejected", breakdown: str = "all", segment: str = "all") -> float | None:
        """Returns the median of the papers' citations a year, if there is one."""
        rows = self.rows(CITATION_RATES, breakdown, decision=decision, segment=segment)
        return rows[0]["median"] if rows else None
