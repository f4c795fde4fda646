PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test test-bounds lint

demo: $(VENV)/installed
	$(BIN)/spg-solve instances/grid-40x40.stp

test: $(VENV)/dev-installed
	$(BIN)/spg warmup
	$(BIN)/pytest -n auto $(TESTS)

# Kernels do not check their indices. Here they do, in a cache of their own.
test-bounds: export NUMBA_BOUNDSCHECK = 1
test-bounds: export NUMBA_CACHE_DIR = $(VENV)/bounds-checked-kernels
test-bounds: TESTS = tests --samples 0.1 $(addprefix --ignore=tests/,cli formats plot studies)
test-bounds: test

lint: $(VENV)/dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/dev-installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@
