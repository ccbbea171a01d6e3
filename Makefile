PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
PYTEST = $(BIN)/python -m pytest --numprocesses logical --maxprocesses 4

.PHONY: demo desk test test-all lint messages settings

demo: $(VENV)/.has-cardumen
	$(BIN)/cardumen demo

desk: $(VENV)/.has-cardumen
	$(BIN)/cardumen serve

test: $(VENV)/.has-test
	$(PYTEST) -m "not slow" --dist loadfile

test-all: test
	$(PYTEST) -m slow

lint: $(VENV)/.has-test $(VENV)/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

messages: $(VENV)/.has-cardumen
	$(BIN)/python tools/update_catalogues.py $(NEW)

settings: $(VENV)/.has-cardumen
	$(BIN)/python tools/write_settings_page.py

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "cardumen needs Python 3.11 or later. Name one, as in: make demo PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-cardumen: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(VENV)/.has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@ $(VENV)/.has-cardumen
