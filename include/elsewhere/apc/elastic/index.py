"""Loads the ledger's records into a DuckDB, as a row for each value in them."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.settings import Settings
from elsewhere.store import facts
from elsewhere.store.areas import LEDGER
from elsewhere.store.home import Home
from elsewhere.store.schemas.apc import RECORDS
from elsewhere.store.sql_steps import DUCKDB_CONFIG

# `doc` is the record's place, oldest first. `words` has a space on either side of each word.
_LEAVES = r"""
CREATE TABLE leaves AS
SELECT
    doc,
    replace(regexp_replace(fullkey[3:], '\[\d+\]', '', 'g'), '"', '') AS path,
    atom ->> '$' AS text,
    TRY_CAST(text AS DECIMAL(38, 6)) AS number,
    type IN ('UBIGINT', 'BIGINT', 'DOUBLE') AS is_number,
    ' ' || regexp_replace(lower(text), '[^\pL\pN]+', ' ', 'g') || ' ' AS words
FROM documents, json_tree(document)
WHERE text IS NOT NULL
"""


@dataclass(frozen=True)
class Index:
    records: pa.Table
    database: Any  # each request takes a cursor of its own
    numeric_paths: frozenset[str]


def words_of(text: str) -> list[str]:
    """Splits a text as the column `words` is split."""
    return re.findall(r"[^\W_]+", text.lower())


@lru_cache(maxsize=1)
def _index(url: str, parts: tuple[str, ...]) -> Index:
    import duckdb

    records = facts.read(Home(url, LEDGER), RECORDS, ["document", "created", "sheet", "row"])
    records = records.filter(pc.field("document").is_valid())
    records = records.sort_by([(name, "ascending") for name in ("created", "sheet", "row")])
    database = duckdb.connect(config=DUCKDB_CONFIG | {"threads": 2})
    database.register(
        "given", pa.table({"doc": pa.array(range(len(records)), pa.int32()), "document": records["document"]})
    )
    database.execute("CREATE TEMP VIEW documents AS FROM given WHERE json_valid(document)")
    database.execute(_LEAVES)
    database.execute(f"CREATE TABLE docs AS SELECT range::INTEGER AS doc FROM range({len(records)})")
    numeric = database.execute("SELECT path FROM leaves GROUP BY path HAVING bool_or(is_number)").fetchall()
    return Index(records, database, frozenset(path for (path,) in numeric))


def current_index(settings: Settings) -> Index:
    """Returns an index that holds every write so far."""
    return _index(settings.home, tuple(facts.parts(Home.of(settings, LEDGER), RECORDS)))
