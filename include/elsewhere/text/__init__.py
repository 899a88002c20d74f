"""Titles, names, dates and DOIs in comparable form."""
