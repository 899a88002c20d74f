"""Airflow's scheduler, with the libraries loaded. Local tasks are forked from it, so none has to load them."""

from airflow.__main__ import main

import elsewhere.jobs.track  # noqa: F401

if __name__ == "__main__":
    main()
