"""Writes the snapshot's shards, from Crossref's data files, from fetched records or from other shards."""
