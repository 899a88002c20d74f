"""Writes tables and workbooks as files."""
