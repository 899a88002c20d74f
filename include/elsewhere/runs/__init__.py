"""Holds what every job shares: cores, partitions, progress and the log of runs."""
