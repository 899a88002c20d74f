"""Crossref, its local snapshot and arXiv, as records."""
