"""Declares the columns of every fact and table."""
