"""Holds what the DAGs share, and no DAG itself."""
