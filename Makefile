PYTHON ?= python3
BIN := .venv/bin

LOWEST ?= .venv-lowest

# The tested version of every package. `make run CONSTRAINTS=` takes the newest that are allowed.
# So does a Mac with an Intel processor, for which the tested numba is not built.
ifneq ($(shell uname -sm),Darwin x86_64)
CONSTRAINTS ?= constraints.txt
endif
INSTALL := $(BIN)/python -m pip install --prefer-binary $(if $(CONSTRAINTS),-c $(CONSTRAINTS))

# Files go out in the order that tests/conftest.py gives them.
PARALLEL := -n 2 --no-loadscope-reorder

.PHONY: run test quick test-lowest lint benchmark constraints

# The tests already fill both cores, and idle BLAS threads spin.
test quick test-lowest: export OPENBLAS_NUM_THREADS = 1
# They start a hundred processes, each of which would otherwise compile the package.
unexport PYTHONDONTWRITEBYTECODE

run: .venv/.app
	$(BIN)/wildfire app $(if $(PORT),--port $(PORT))

test: .venv/.dev
	$(BIN)/pytest $(PARALLEL)

quick: .venv/.dev
	$(BIN)/pytest $(PARALLEL) --quick -rfE

# The tests again, with every dependency held to the lowest version that pyproject.toml states.
test-lowest:
	$(PYTHON) -m venv $(LOWEST)
	sed -nE 's/.*"([a-z0-9-]+)(\[.*\])?>=([0-9.]+)[",].*/\1==\3/p' pyproject.toml > $(LOWEST)/lowest.txt
	$(LOWEST)/bin/python -m pip install -c $(LOWEST)/lowest.txt -e '.[dev]'
	$(LOWEST)/bin/pytest $(PARALLEL) $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

benchmark: .venv/.benchmark
	$(BIN)/python -m benchmarks $(ARGS)

# Pin what pyproject.toml has gained, for every system and Python. ARGS=--upgrade renews every pin.
# Run `make test` afterwards: it installs the new set.
constraints: | $(BIN)/python
	$(BIN)/python -m pip install uv
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 --quiet \
		--no-header --no-annotate --no-emit-package adversarial-wildfire -o constraints.txt $(ARGS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

# Each stamp stands for one set of installed packages.
.venv/.app: pyproject.toml $(CONSTRAINTS) | $(BIN)/python
	$(INSTALL) -e .
	@touch $@

.venv/.dev: pyproject.toml $(CONSTRAINTS) | $(BIN)/python
	$(INSTALL) -e '.[dev]'
	@touch $@ .venv/.app

.venv/.benchmark: .venv/.dev
	$(INSTALL) -e '.[benchmark]'
	@touch $@
