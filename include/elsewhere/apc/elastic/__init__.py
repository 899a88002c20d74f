"""A part of Elasticsearch's query language over the ledger's records, carried out by DuckDB."""
