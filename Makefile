PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo install test test-bounds lint

demo: install
	$(BIN)/smtdb demo

install: $(VENV)/.installed

test: $(VENV)/.installed-dev
	$(BIN)/pytest -q

# Kernels check no bounds as a rule, so their tests run once more with the checks on.
test-bounds: $(VENV)/.installed-dev
	NUMBA_BOUNDSCHECK=1 NUMBA_CACHE_DIR=$(VENV)/bounds-cache $(BIN)/pytest -q -p no:cacheprovider \
		tests/align tests/decode tests/grammar tests/lm tests/neural tests/phrases tests/tuning

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict smtdb tui migrations corpora benchmarks
	$(BIN)/lint-imports

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable ".[test,lint]"
	touch $@ $(VENV)/.installed
