"""Writes columns.md, and the tables' names for the DAGs, from the list of derived steps.

Usage: python docs/write_columns.py
"""

import json
from pathlib import Path

import pyarrow as pa

from elsewhere.jobs.refresh import STEPS
from elsewhere.store.areas import MAIN
from elsewhere.store.schemas.tracking import OUTCOMES
from elsewhere.store.table import USERS_TABLES, Table

TABLE_NAMES = Path(__file__).parents[1] / "dags/elsewhere_tasks/table_names.json"
# The heading under which each step's tables stand, in the order of the page. Any other step's are under the first.
_HEADINGS = {
    "outcomes": "Tracking",
    "statistics": "Analytics",
    "training-pairs": "Training",
    "articles": "Linking",
    "findings": "Linking",
    "ledger": "The APC ledger",
    "rejection-charges": "The APC ledger",
}


def tables_by_heading() -> dict[str, list[Table]]:
    """Returns the users' tables. Each heading's main table comes first, since the others refer to its columns."""
    groups: dict[str, list[Table]] = {heading: [] for heading in _HEADINGS.values()}
    named_first = [*_HEADINGS, *(step.name for step in STEPS)]
    for step in sorted(STEPS, key=lambda step: named_first.index(step.name)):
        if step.area == MAIN:
            heading = _HEADINGS.get(step.name, "Tracking")
            groups[heading] += [table for table in step.tables if table.folder == USERS_TABLES]
    groups["Tracking"].sort(key=lambda table: table is not OUTCOMES)
    return groups


def table_names() -> str:
    names = {heading: [table.name for table in tables] for heading, tables in tables_by_heading().items()}
    return json.dumps(names, indent=2) + "\n"


_TYPES = {"string": "text", "large_string": "text", "int64": "integer", "double": "number", "float": "number"}


def _type(kind: pa.DataType) -> str:
    name = str(kind).partition("[")[0].partition("<")[0].partition("(")[0]
    return _TYPES.get(name, name.rstrip("0123456789"))


def _section(table: Table, earlier: list[Table]) -> list[str]:
    """Columns that an earlier table has explained are only named."""
    source = max(earlier, key=lambda other: len(set(other.columns) & set(table.columns)), default=None)
    shared = [column for column in table.columns if source and column in source.columns]
    lines = [f"### `{table.name}`", "", table.about, ""]
    if source and len(shared) > 2:
        lines += [f"As in `{source.name}`: {', '.join(f'`{column.name}`' for column in shared)}.", ""]
    if own := [column for column in table.columns if len(shared) <= 2 or column not in shared]:
        lines += ["| column | type | meaning |", "|---|---|---|"]
        lines += [*(f"| `{column.name}` | {_type(column.type)} | {column.about} |" for column in own), ""]
    return lines


def page() -> str:
    lines = ["# Columns", "", "Written by `python docs/write_columns.py`. See [tables](tables.md) for their use.", ""]
    earlier: list[Table] = []
    for heading, tables in tables_by_heading().items():
        lines += [f"## {heading}", ""]
        for table in tables:
            lines += _section(table, earlier)
            earlier.append(table)
    return "\n".join(lines)


if __name__ == "__main__":
    Path(__file__).with_name("columns.md").write_text(page(), encoding="utf-8")
    TABLE_NAMES.write_text(table_names(), encoding="utf-8")
