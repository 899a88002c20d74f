"""The ledger of article processing charges."""
