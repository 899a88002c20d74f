"""Merges the records of one article, and finds the manuscripts that came to the home's journals more than once."""
