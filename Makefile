PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --no-compile --constraint constraints.txt
# pip would use one core for this. Some packages ship samples that are not meant to compile.
BYTECODE := $(BIN)/python -W ignore -m compileall -qq -j 0 .venv/lib || true
COMPILE := $(BIN)/python -m pipeline.planning.search.compiling

# One more than two cores, since some tests wait for services. TESTS may name a part of the suite.
WORKERS ?= 3
SHARED := --numprocesses $(WORKERS) --dist worksteal

# Without its bytecode, each process that a test starts takes twice as long to begin.
unexport PYTHONDONTWRITEBYTECODE

UV := .venv/bin/uv
LOWEST := .venv-lowest
SYSTEMS := x86_64-pc-windows-msvc aarch64-apple-darwin x86_64-apple-darwin \
	x86_64-manylinux_2_28 aarch64-manylinux_2_28

.PHONY: demo test test-lowest wheels lint benchmarks

demo: .venv/installed
	$(BIN)/divisa demo

# Both kinds of search are compiled first, so that no test's wait has to allow for that.
test: .venv/installed-dev
	$(COMPILE) rules & $(COMPILE) plain && wait $$!
	$(BIN)/pytest $(SHARED) $(TESTS)

# The same tests, with each requirement at its lower bound.
test-lowest: $(UV)
	$(UV) venv --quiet --clear --python $(PYTHON) $(LOWEST)
	$(UV) pip compile --quiet pyproject.toml --extra cluster --resolution lowest-direct \
		--python $(LOWEST) --only-binary :all: --output-file $(LOWEST)/lowest.txt
	$(UV) pip install --quiet --python $(LOWEST) --constraint $(LOWEST)/lowest.txt --editable '.[dev]'
	$(LOWEST)/bin/pytest $(SHARED) $(TESTS)

# Fails unless every requirement has a wheel for each system and each Python.
wheels: $(UV)
	@for system in $(SYSTEMS); do for python in 3.11 3.12 3.13; do \
		echo "$$system, Python $$python"; \
		MACOSX_DEPLOYMENT_TARGET=14.0 $(UV) pip compile --quiet pyproject.toml --only-binary :all: \
			--python-platform $$system --python-version $$python >/dev/null || exit 1; \
	done; done

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmarks: .venv/installed-benchmarks
	$(BIN)/python -m benchmarks.borders
	$(BIN)/python -m benchmarks.papers
	$(BIN)/python -m benchmarks.solver_quality
	$(BIN)/python -m benchmarks.paid_waiting
	$(BIN)/python -m benchmarks.step_rate --converge
	$(BIN)/python -m benchmarks.exact
	$(BIN)/python -m benchmarks.uncertain
	$(BIN)/python -m benchmarks.sweep
	$(BIN)/python -m benchmarks.sizes
	$(BIN)/python -m benchmarks.nightly
	$(BIN)/python -m benchmarks.matrix_scale
	$(BIN)/python -m benchmarks.matrix_speed
	$(BIN)/python -m benchmarks.matrix_accuracy
	$(BIN)/python -m benchmarks.built_in_brazil
	$(BIN)/python -m benchmarks.geocoding
	$(BIN)/python -m benchmarks.reading
	$(BIN)/python -m benchmarks.timing_start
	$(BIN)/python -m benchmarks.large_plan
	$(BIN)/python -m benchmarks.desk
	$(BIN)/python -m benchmarks.desk_edits

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Divisa needs Python 3.11 or newer; try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

$(UV): | $(BIN)/python
	$(INSTALL) uv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing Divisa into .venv; the first time takes a minute or two."
	$(INSTALL) --editable .
	@$(BYTECODE)
	@touch $@

.venv/installed-%: .venv/installed
	$(INSTALL) --editable '.[$*]'
	@$(BYTECODE)
	@touch $@
