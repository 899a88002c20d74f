"""Keeps the snapshot up to date through Crossref's API."""
