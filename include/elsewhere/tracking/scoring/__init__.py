"""Scores manuscripts in batches, and remembers what each score was made from."""
