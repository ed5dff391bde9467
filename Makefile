PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt

.PHONY: demo test lint benchmarks

demo: .venv/installed
	$(BIN)/divisa demo

test: .venv/installed-dev
	$(BIN)/pytest --numprocesses 2

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmarks: .venv/installed-benchmarks
	$(BIN)/python -m benchmarks.borders
	$(BIN)/python -m benchmarks.papers
	$(BIN)/python -m benchmarks.solver_quality
	$(BIN)/python -m benchmarks.exact
	$(BIN)/python -m benchmarks.uncertain
	$(BIN)/python -m benchmarks.sweep
	$(BIN)/python -m benchmarks.sizes
	$(BIN)/python -m benchmarks.nightly
	$(BIN)/python -m benchmarks.matrix_scale
	$(BIN)/python -m benchmarks.matrix_speed
	$(BIN)/python -m benchmarks.matrix_accuracy

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Divisa needs Python 3.11 or newer; try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing Divisa into .venv; the first time takes a minute or two."
	$(INSTALL) --editable .
	@touch $@

.venv/installed-%: .venv/installed
	$(INSTALL) --editable '.[$*]'
	@touch $@
