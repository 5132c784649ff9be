PYTHON ?= python3
VENV ?= .venv
HOST ?= 127.0.0.1
PORT ?= 8000

BIN := $(VENV)/bin
REQUIREMENTS := pyproject.toml constraints.txt
PIP := $(BIN)/python -m pip install --disable-pip-version-check --constraint constraints.txt
UV := $(BIN)/uv pip install --python $(BIN)/python --compile-bytecode --constraint constraints.txt
PYTEST := $(BIN)/python -m pytest --numprocesses auto --maxprocesses 8 --dist worksteal
# uv is several times quicker, but only pip knows of a mirror that is set in pip's own files.
install_editable = $(UV) --editable '$(1)' || $(PIP) --editable '$(1)'

.PHONY: run install test test-rest test-all lint lint-js constraints

run: install
	$(BIN)/sweepplan serve --host $(HOST) --port $(PORT)

install: $(VENV)/.installed
	$(BIN)/sweepplan warm

test: $(VENV)/.installed-test
	$(BIN)/sweepplan warm
	$(PYTEST) --tier quick

# The tests that need a browser, PostgreSQL, ../shared or a running server.
test-rest: $(VENV)/.installed-test
	$(BIN)/sweepplan warm
	$(PYTEST) --tier rest

test-all: test test-rest

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/lint-imports
	$(BIN)/mypy

lint-js: node_modules/.package-lock.json
	$(PYTHON) scripts/check_js.py

node_modules/.package-lock.json: package-lock.json
	npm ci --no-audit --no-fund --ignore-scripts

# Pins new requirements, and keeps the pins that are already there.
constraints: $(VENV)/.installed-dev
	$(BIN)/uv pip compile --quiet pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-annotate --custom-compile-command "make constraints" --output-file constraints.txt

$(BIN)/uv:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "Sweepplan needs Python 3.11 or later. Name one: make PYTHON=python3.12 ..."; exit 1; }
	$(PYTHON) -m venv $(VENV)
	$(PIP) --quiet uv

$(VENV)/.installed: $(REQUIREMENTS) | $(BIN)/uv
	$(call install_editable,.)
	touch $@

$(VENV)/.installed-test: $(REQUIREMENTS) | $(BIN)/uv
	$(call install_editable,.[test])
	touch $@ $(VENV)/.installed

$(VENV)/.installed-dev: $(VENV)/.installed-test
	$(call install_editable,.[dev])
	touch $@
