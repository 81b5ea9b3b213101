PYTHON ?= python3
BIN := .venv/bin
EMULATOR := tests/rigs/rp2350

# The tests build the kernels with these too. The newest comes with the dev extra.
OLDER_COMPILERS := $(addprefix .venv/mpy-cross/,1.25 1.26 1.27 1.28)

.PHONY: test test-all lint demo bench firmware emulator compilers manifest mutate pictures

test: lint emulator compilers
	$(BIN)/pytest -n auto --dist loadgroup -m 'not slow'

test-all: lint emulator compilers
	$(BIN)/pytest -n auto --dist loadgroup

lint: .venv/dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Changes each number in the protocol code in turn, and lists those that no test notices.
mutate: .venv/dev-installed
	$(BIN)/python tests/mutate.py

demo: .venv/installed
	$(BIN)/python -m mbi_drivers.cli demo

# The downloader needs only the standard library.
firmware:
	$(PYTHON) tests/rigs/firmware.py

# The emulated Pico 2 is an npm package. Without npm its tests skip.
emulator: $(if $(shell command -v npm),$(EMULATOR)/node_modules/.package-lock.json)

$(EMULATOR)/node_modules/.package-lock.json: $(EMULATOR)/package-lock.json
	cd $(EMULATOR) && npm ci --no-audit --no-fund

# Run this after adding, renaming or removing a device module, or changing the version.
manifest:
	$(PYTHON) -m mbi_drivers.cli.manifest

# Redraws docs/pictures/. Run this after changing a board file, the test pattern or the demo.
pictures: .venv/installed
	$(BIN)/python -m illustrations

bench: .venv/dev-installed
	$(BIN)/python -m benchmarks

compilers: $(OLDER_COMPILERS)

.venv/mpy-cross/%: | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --no-deps --target $@ 'mpy-cross~=$*.0'

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/dev-installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@
