"""Runs the jobs that need several of the other packages: tracking, refreshing, erasing, mailing and upgrading."""
