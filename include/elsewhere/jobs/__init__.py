"""Runs the jobs that reach across rooms: tracking, refreshing, erasing, mailing and upgrading."""
