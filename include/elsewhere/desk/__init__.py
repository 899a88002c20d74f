"""Stores what editors keep beside the outcomes: accounts, notes on flags, and visits."""
