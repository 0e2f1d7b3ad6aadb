PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
PYTEST = $(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal

.PHONY: demo test test-slow test-install lint docs validation bench

demo: $(VENV)/installed
	$(BIN)/betaframe run betaframe/examples/portal.toml

test: $(VENV)/installed-dev
	$(PYTEST)

test-slow: $(VENV)/installed-dev
	$(PYTEST) -m slow

test-install: $(VENV)/installed-dev
	$(PYTEST) -m install

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/installed-dev
	$(BIN)/python -m tools.study_reference
	$(BIN)/python -m tools.readme_output
	$(BIN)/python -m tools.pictures

validation: $(VENV)/installed-dev
	$(PYTEST) $(or $(FILES),tests/validation) -m "" --validation-page docs/validation.md
	$(if $(FILES),,$(PYTEST) -m campaign --ignore tests/validation)

# Pystra, one of the rivals, needs Python 3.12, so the benchmarks have an environment of their own.
BENCH_PYTHON ?= python3.12

bench: .venv-bench/installed
	.venv-bench/bin/python -m benchmarks $(ROWS)

.venv-bench/installed: pyproject.toml
	$(BENCH_PYTHON) -m venv .venv-bench
	.venv-bench/bin/python -m pip install -q -e ".[bench,cluster]"
	touch $@

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	touch $@

$(VENV)/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e ".[dev]"
	$(BIN)/python -m compileall -q betaframe
	touch $@ $(VENV)/installed
