"""Airflow's one-off commands in a single process, since each process of its own would take seconds to start.

It sets up the database and the pool, and then runs the DAGs whose ids come on its standard input, one a line.
"""

import sys

from airflow.cli.cli_parser import get_parser


def airflow(*words: str) -> None:
    arguments = get_parser().parse_args(words)
    arguments.func(arguments)


if __name__ == "__main__":
    airflow("db", "migrate")
    airflow("pools", "set", "crossref", "5", "Tasks that ask Crossref")
    for dag_id in sys.stdin:
        airflow("dags", "test", dag_id.strip())
