"""Computes the statistics over the outcomes, and publishes them as tables."""
