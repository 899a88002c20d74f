"""Write columns.md from the tables' declarations: python docs/write_columns.py"""

from pathlib import Path

import pyarrow as pa

from elsewhere.store.schemas import analytics as analytics_schemas
from elsewhere.store.schemas import apc as apc_schemas
from elsewhere.store.schemas import desk as desk_schemas
from elsewhere.store.schemas import journal_metrics as journal_schemas
from elsewhere.store.schemas import linking as linking_schemas
from elsewhere.store.schemas import tracking as schemas
from elsewhere.store.schemas import training as training_schemas
from elsewhere.store.table import Table

GROUPS = {
    "Tracking": [
        schemas.OUTCOMES, schemas.ACCEPTED_OUTCOMES, schemas.MANUSCRIPTS, schemas.CANDIDATES, schemas.WORKS,
        schemas.CHANGES, desk_schemas.FLAG_STATES, schemas.IMPORTS, schemas.INGEST_PROBLEMS,
        journal_schemas.JOURNALS,
    ],
    "Analytics": list(analytics_schemas.ANALYTICS),
    "Training": [training_schemas.TRAINING_PAIRS],
    "Linking": [
        linking_schemas.ARTICLES, linking_schemas.ARTICLE_SOURCES, linking_schemas.RETIRED_IDS, linking_schemas.PATHS,
        linking_schemas.RESUBMISSIONS, linking_schemas.SIMULTANEOUS,
    ],
    "The APC ledger": [
        apc_schemas.PAYMENTS, apc_schemas.APC_ARTICLES, apc_schemas.REPEATS, apc_schemas.APC_STATS,
        apc_schemas.APC_HISTORY, apc_schemas.APC_IMPORTS, apc_schemas.APC_PROBLEMS, apc_schemas.REJECTION_APCS,
    ],
}  # fmt: skip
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
    for heading, tables in GROUPS.items():
        lines += [f"## {heading}", ""]
        for table in tables:
            lines += _section(table, earlier)
            earlier.append(table)
    return "\n".join(lines)


if __name__ == "__main__":
    Path(__file__).with_name("columns.md").write_text(page(), encoding="utf-8")
