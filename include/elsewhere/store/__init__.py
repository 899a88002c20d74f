"""Declares the tables, and reads and writes a home. No other code writes one."""
