"""Table schemas, and the only code that writes a home."""
