"""Reads the tables in any file that a user gives, as rows of cells. Start with `reader.py`."""
