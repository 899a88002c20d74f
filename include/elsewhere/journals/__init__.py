"""Journals' figures, such as the impact factor: reading them, and comparing two journals by them."""
