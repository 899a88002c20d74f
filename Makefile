PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed

.PHONY: help install demo track up compose cluster test lint

help:  ## List the targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile | expand -t 14

install: $(INSTALLED)  ## Create .venv from requirements.txt

$(INSTALLED): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit("Python 3.11 or later is needed: make PYTHON=..." if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-deps -r requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps -e .
	@touch $@

demo: $(INSTALLED)  ## Run the DAGs on a made-up example, offline
	@$(BIN)/python deploy/local.py demo

track: $(INSTALLED)  ## Run the DAGs on your file: make track EXPORT=FILE [OUT=FILE]
	@$(BIN)/python deploy/local.py track

up: $(INSTALLED)  ## Start Airflow with its UI on loopback: make up [PORT=8080]
	@$(BIN)/python deploy/local.py up

compose:  ## Start the containers, writing their secrets on first use: make compose [WORKERS=2]
	@$(PYTHON) deploy/compose.py

cluster: $(INSTALLED)  ## Prove the containers' topology with plain processes: make cluster [DATA=FOLDER]
	PYTHONPATH=deploy $(BIN)/python benchmarks/celery_topology.py $${DATA:+"$$DATA"}

test: $(INSTALLED)  ## Run all tests
	OMP_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses 2 --dist loadgroup

lint: $(INSTALLED)  ## Check style and types
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/check-jsonschema --builtin-schema vendor.compose-spec docker-compose.yaml
