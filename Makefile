PYTHON ?= python3
BIN := .venv/bin
PYTEST := OMP_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses 3 --dist loadgroup
# Each target installs only what it needs, and leaves one of these marks.
FOR_DEMO := .venv/.demo
FOR_AIRFLOW := .venv/.airflow
FOR_ALL := .venv/.installed
# uv compiles nothing unless asked, so Python must keep what it compiles.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: help install demo track up compose cluster test test-all lint

help:  ## List the targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile | expand -t 14

install: $(FOR_ALL)  ## Install everything into .venv, the test tools included

$(FOR_DEMO): requirements.txt pyproject.toml
	@$(PYTHON) deploy/install.py local
	@touch $@

$(FOR_AIRFLOW): requirements.txt pyproject.toml
	@$(PYTHON) deploy/install.py local,s3,redis
	@touch $@ $(FOR_DEMO)

$(FOR_ALL): requirements.txt pyproject.toml
	@$(PYTHON) deploy/install.py airflow,s3,redis,dev --compile
	@touch $@ $(FOR_AIRFLOW) $(FOR_DEMO)

demo: $(FOR_DEMO)  ## Run the DAGs on a made-up example, offline
	@$(BIN)/python deploy/local.py demo

track: $(FOR_AIRFLOW)  ## Run the DAGs on your file: make track EXPORT=FILE [OUT=FILE]
	@$(BIN)/python deploy/local.py track

up: $(FOR_AIRFLOW)  ## Start Airflow with its UI on loopback: make up [PORT=8080]
	@$(BIN)/python deploy/local.py up

compose:  ## Start the containers, writing their secrets on first use: make compose [WORKERS=2]
	@$(PYTHON) deploy/compose.py

cluster: $(FOR_ALL)  ## Prove the containers' topology with plain processes: make cluster [DATA=FOLDER]
	PYTHONPATH=deploy $(BIN)/python benchmarks/celery_topology.py $${DATA:+"$$DATA"}

test: $(FOR_ALL)  ## Run the quick tests, as after every change
	$(PYTEST) -m "not slow"

test-all: $(FOR_ALL)  ## Run all tests, also those with Airflow, a browser or many kills
	$(PYTEST)

lint: $(FOR_ALL)  ## Check style and types
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/check-jsonschema --builtin-schema vendor.compose-spec docker-compose.yaml
