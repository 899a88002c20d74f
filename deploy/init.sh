#!/usr/bin/env bash
# Migration, pool and first user. Safe to repeat.
set -euo pipefail
airflow db migrate
airflow fab-db migrate
airflow pools set crossref 5 "Tasks that ask Crossref"
# The password is asked for twice, and comes through a pipe since every account can read a command line.
# In a session of its own, so that no terminal is asked instead.
printf '%s\n' "$ADMIN_PASSWORD" "$ADMIN_PASSWORD" |
  python -c 'import subprocess, sys; sys.exit(subprocess.call(sys.argv[1:], start_new_session=True))' \
  airflow users create --username admin --role Admin \
  --firstname Elsewhere --lastname Admin --email admin@example.org
