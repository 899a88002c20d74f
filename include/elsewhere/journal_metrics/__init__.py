"""Reads journals' metrics, such as the impact factor, and compares the standing of two journals."""
