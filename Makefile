PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --constraint constraints.txt

.PHONY: install demo test lint docs benchmark browser

install: .venv/installed

demo: install
	$(BIN)/soe demo demo

test: lint browser
	$(BIN)/pytest --numprocesses auto --maxprocesses 4

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/sqlfluff lint dbt_project
	$(BIN)/lint-imports

docs: install
	$(BIN)/python docs/generate.py

benchmark: install
	$(BIN)/python benchmarks/scale.py

# Elsewhere than in CI, the browser test skips where there is no Chromium.
browser:
ifeq ($(CI),true)
	command -v chromium || (apt-get update -qq && apt-get install -y -qq chromium)
endif

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable .
	touch $@

# The second DuckDB stands for the one inside a BI driver.
.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable '.[dev]'
	$(BIN)/python -m pip install --quiet --no-warn-conflicts --upgrade --target .venv/old-duckdb duckdb==1.1.3
	touch $@ .venv/installed
