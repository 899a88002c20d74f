"""Outcomes as files. Their workbook has a summary and the flags too."""

from datetime import date
from typing import IO

import pyarrow as pa

from elsewhere.analytics.tables import analyse
from elsewhere.reports.figures import Choice, Figures
from elsewhere.reports.files import WRITERS, Writer, cells
from elsewhere.reports.sentences import opening
from elsewhere.reports.tally import STATUS_NAMES
from elsewhere.reports.workbook import Workbook
from elsewhere.store.analytics_schemas import INTEGRITY
from elsewhere.store.schemas import ACCEPTED_OUTCOMES


def outcome_writers(today: date) -> dict[str, Writer]:
    def write_workbook(outcomes: pa.Table, file: IO[bytes]) -> None:
        tables = analyse(outcomes, ACCEPTED_OUTCOMES.empty(), today)
        figures, flagged = (
            Figures(tables, today, Choice()),
            tables[INTEGRITY].drop_columns(["cohort", "manuscript_key"]),
        )
        total = figures.total["manuscripts"]
        counts = [(name, figures.total[status]) for status, name in STATUS_NAMES.items()] + [("All", total)]
        with Workbook(file) as book:
            shares = [(name, count, count / total if total else None) for name, count in counts]
            book.add_summary(f"Rejected manuscripts, as of {today}", opening(figures), shares)
            book.add_table("Outcomes", outcomes.column_names, cells(outcomes))
            book.add_table("Flags", flagged.column_names, cells(flagged))

    return WRITERS | {".xlsx": write_workbook}
