"""Writes outcomes as files. Their workbook also has summaries, the destinations and the flags."""

from collections.abc import Iterator
from typing import IO, Any

import pyarrow as pa

from elsewhere.analytics.tables import analyse
from elsewhere.desk.flags import flags_on
from elsewhere.reports.figures import Choice, Figures
from elsewhere.reports.files.meeting_sheets import add_meeting_sheets
from elsewhere.reports.files.tables import WRITERS, Writer, cells
from elsewhere.reports.files.workbook import Workbook
from elsewhere.reports.labels import STATUS_NAMES
from elsewhere.reports.sentences import opening
from elsewhere.settings import Settings
from elsewhere.store.home import Home
from elsewhere.store.schemas.analytics import INTEGRITY, PLACES
from elsewhere.store.schemas.tracking import ACCEPTED_OUTCOMES
from elsewhere.text.periods import first_day, is_day


def _rows_with_real_dates(table: pa.Table) -> Iterator[list[Any]]:
    """Yields a table's rows, with `published_on` as a date where it names a day.

    A month or a year stays text, since a date in a cell would give it a day.
    """
    column = table.column_names.index("published_on")
    for row in map(list, cells(table)):
        if row[column] and is_day(row[column]):
            row[column] = first_day(row[column])
        yield row


def _summary(figures: Figures) -> list[tuple[str, int, float | None]]:
    """Returns the summary's rows: a label, a count, and its share of the manuscripts that have been searched."""
    total = figures.total
    searched = [status for status in STATUS_NAMES if status != "pending"]
    return [
        *((STATUS_NAMES[status], total[status], figures.share_of_searched(status)) for status in searched),
        ("All that have been searched", figures.searched, figures.share_of_searched(*searched)),
        (STATUS_NAMES["pending"], total["pending"], None),
        ("All", total["manuscripts"], None),
    ]


def outcome_writers(settings: Settings) -> dict[str, Writer]:
    """Returns the writers for a table of outcomes, by file ending."""
    today = settings.today

    def write_workbook(outcomes: pa.Table, file: IO[bytes]) -> None:
        tables = analyse(outcomes, ACCEPTED_OUTCOMES.empty(), today)
        figures = Figures(tables, today, Choice())
        flagged = tables[INTEGRITY].drop_columns(["cohort", "manuscript_key"])
        with Workbook(file) as book:
            book.add_summary(f"Rejected manuscripts, as of {today}", opening(figures), _summary(figures))
            book.add_table("Outcomes", outcomes.column_names, _rows_with_real_dates(outcomes))
            book.add_table("Flags", flagged.column_names, _rows_with_real_dates(flagged))
            add_meeting_sheets(book, figures, outcomes, tables[PLACES], flags_on(Home.of(settings), outcomes))

    return WRITERS | {".xlsx": write_workbook}
