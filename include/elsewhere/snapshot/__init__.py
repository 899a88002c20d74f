"""Keeps and searches a local copy of Crossref."""
