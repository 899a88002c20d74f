"""Gathers training pairs, fits a new model to them, and promotes it if it is no worse."""
