"""Serves the pages and routes that the Airflow plugin mounts."""
