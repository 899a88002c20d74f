"""Reads the snapshot's shards, and finds the best records in them."""
