PYTHON ?= python3
BIN := .venv/bin

.PHONY: test test-all lint demo bench firmware

test: lint
	$(BIN)/pytest -n auto --dist loadgroup -m 'not slow'

test-all: lint
	$(BIN)/pytest -n auto --dist loadgroup

lint: .venv/dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# The simulator and the downloader need only the standard library.
demo:
	$(PYTHON) -m mbi_drivers.cli.demo

firmware:
	$(PYTHON) tests/rigs/firmware.py

bench: .venv/dev-installed
	$(BIN)/python -m benchmarks

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/dev-installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@
