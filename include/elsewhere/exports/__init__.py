"""Reads the rows of a journal system's export as manuscripts. Start with `reader.py`."""
