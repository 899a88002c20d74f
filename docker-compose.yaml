# Start it with `make compose`, which first writes the secrets into .env. None of them has a default.

x-airflow: &airflow
  image: elsewhere
  pull_policy: never  # `init` builds it, and an image of that name in a registry is a stranger's
  user: "${AIRFLOW_UID:?run make compose}:0"
  restart: unless-stopped
  environment: &environment
    AIRFLOW__CORE__EXECUTOR: CeleryExecutor
    AIRFLOW__CORE__AUTH_MANAGER: airflow.providers.fab.auth_manager.fab_auth_manager.FabAuthManager
    AIRFLOW__CORE__LOAD_EXAMPLES: "False"
    AIRFLOW__CORE__DAGS_ARE_PAUSED_AT_CREATION: "False"
    AIRFLOW__CORE__EXECUTION_API_SERVER_URL: http://api-server:8080/execution/
    AIRFLOW__CORE__FERNET_KEY: ${FERNET_KEY:?run make compose}
    AIRFLOW__API_AUTH__JWT_SECRET: ${JWT_SECRET:?run make compose}
    AIRFLOW__API__SECRET_KEY: ${API_SECRET:?run make compose}
    AIRFLOW__DATABASE__SQL_ALCHEMY_CONN: postgresql+psycopg2://airflow:${POSTGRES_PASSWORD:?run make compose}@postgres:5432/airflow
    AIRFLOW__CELERY__RESULT_BACKEND: db+postgresql+psycopg2://airflow:${POSTGRES_PASSWORD:?run make compose}@postgres:5432/airflow
    AIRFLOW__CELERY__BROKER_URL: redis://:${REDIS_PASSWORD:?run make compose}@redis:6379/0
    AIRFLOW__CELERY__WORKER_CONCURRENCY: "3"
    # So that a killed worker's task is retried within two minutes.
    AIRFLOW__SCHEDULER__TASK_INSTANCE_HEARTBEAT_TIMEOUT: "90"
    ELSEWHERE_REDIS_URL: redis://:${REDIS_PASSWORD:?run make compose}@redis:6379/1
    ELSEWHERE_HOME: ${ELSEWHERE_HOME:-/data}
    AIRFLOW__API__BASE_URL: ${BASE_URL:-}
    # Those without a value come from .env or the shell.
    AIRFLOW_CONN_SMTP_DEFAULT:
    AIRFLOW_CONN_ELSEWHERE_CROSSREF:
    AIRFLOW_CONN_ELSEWHERE_OPENALEX:
    AIRFLOW__SECRETS__BACKEND:
    AIRFLOW__SECRETS__BACKEND_KWARGS:
    ELSEWHERE_MAILTO:
    ELSEWHERE_SOURCE:
    ELSEWHERE_SNAPSHOT:
    ELSEWHERE_CROSSREF_URL:
    ELSEWHERE_CROSSREF_TOKEN:
    ELSEWHERE_SYNC_CITATIONS:
    ELSEWHERE_ARXIV_URL:
    ELSEWHERE_ENRICH:
    ELSEWHERE_OPENALEX_URL:
    ELSEWHERE_OPENALEX_KEY:
    ELSEWHERE_EUROPEPMC_URL:
    ELSEWHERE_AS_OF:
    ELSEWHERE_DATE_ORDER:
    ELSEWHERE_ENCODING:
    ELSEWHERE_VOCABULARY:
    ELSEWHERE_IN_HOUSE:
    ELSEWHERE_TRACK_ACCEPTED:
    ELSEWHERE_WATCH_DAYS:
    ELSEWHERE_WATCH_YEARS:
    ELSEWHERE_LATE_WATCH_DAYS:
    ELSEWHERE_LATE_WATCH_YEARS:
    ELSEWHERE_REFRESH_DAYS:
    AWS_ACCESS_KEY_ID:
    AWS_SECRET_ACCESS_KEY:
    AWS_SESSION_TOKEN:
    AWS_REGION:
    AWS_DEFAULT_REGION:
    AWS_ENDPOINT_URL:
  volumes:
    - ${DATA_FOLDER:?run make compose}:/data
    - logs:/opt/airflow/logs
  depends_on:
    init:
      condition: service_completed_successfully

x-patience: &patience
  interval: 30s
  timeout: 20s
  retries: 5
  start_period: 60s

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: airflow
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?run make compose}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, airflow]
      interval: 5s
      retries: 12

  redis:
    image: redis:7.2  # the last under the BSD licence
    restart: unless-stopped
    command:  # the password comes on standard input, since the host's accounts can read a command line
      - sh
      - -c
      - |
        exec docker-entrypoint.sh redis-server - <<END
        requirepass $$REDISCLI_AUTH
        END
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?run make compose}
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s
      retries: 12

  init:
    <<: *airflow
    build: .
    restart: "no"
    command: [bash, /opt/elsewhere/init.sh]
    environment:
      <<: *environment
      ADMIN_PASSWORD: ${ADMIN_PASSWORD:?run make compose}
    depends_on:
      postgres:
        condition: service_healthy
      redis:
        condition: service_healthy

  api-server:
    <<: *airflow
    command: [api-server]
    ports:
      - 127.0.0.1:${PORT:-8080}:8080
    healthcheck:
      <<: *patience
      test: [CMD, curl, --fail, "http://localhost:8080/api/v2/version"]

  scheduler:
    <<: *airflow
    command: [scheduler]
    healthcheck:
      <<: *patience
      test: [CMD, airflow, jobs, check, --job-type, SchedulerJob, --local]

  dag-processor:
    <<: *airflow
    command: [dag-processor]
    healthcheck:
      <<: *patience
      test: [CMD, airflow, jobs, check, --job-type, DagProcessorJob, --local]

  triggerer:  # no task is deferred, but Airflow's health panel is red without it
    <<: *airflow
    command: [triggerer]
    healthcheck:
      <<: *patience
      test: [CMD, airflow, jobs, check, --job-type, TriggererJob, --local]

  worker:
    <<: *airflow
    command: [celery, worker]
    environment:
      <<: *environment
      DUMB_INIT_SETSID: "0"  # so that Celery alone gets the signal, and shuts down warmly
    deploy:
      replicas: ${WORKERS:-2}
    healthcheck:
      <<: *patience
      test:
        - CMD-SHELL
        - celery --app airflow.providers.celery.executors.celery_executor.app inspect ping -d "celery@$$HOSTNAME"

volumes:
  database:
  logs:
