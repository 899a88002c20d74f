"""Measures a home's own error, from a random sample of its outcomes that a person checks."""
