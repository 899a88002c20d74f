"""Keeps the ledger of article processing charges (APCs), and answers questions about it."""
