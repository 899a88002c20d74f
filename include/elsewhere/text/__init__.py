"""Brings titles, abstracts, names, dates and DOIs into forms in which they can be compared."""
