#!/usr/bin/env bash
# Migration, pool and first user. Safe to repeat.
set -euo pipefail
airflow db migrate
airflow fab-db migrate
airflow pools set crossref 5 "Tasks that ask Crossref"
airflow users create --username admin --password "$ADMIN_PASSWORD" --role Admin \
  --firstname Elsewhere --lastname Admin --email admin@example.org
