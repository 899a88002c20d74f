"""Asks Crossref, arXiv, OpenAlex and Europe PMC, within one request budget."""
