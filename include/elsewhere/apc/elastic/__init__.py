"""Answers a part of Elasticsearch's query language over the ledger's records, with DuckDB.

Start at `search`. The SQL runs on two tables that `index` builds. `docs` has a row for each record, numbered by `doc`.
`leaves` has a row for each value in a record: its `doc`, its field's `path`, and the value as `text`, as `number` and
as `words`.
"""
