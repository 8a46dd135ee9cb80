PYTHON ?= python3
BIN := .venv/bin

FUZZ_SECONDS ?= 600
# The tests start hundreds of interpreters. Without cached bytecode, each compiles all that it imports.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test test-long verified formal bench fuzz

run: .venv/run.stamp
	@$(BIN)/python docs/examples/tour.py

test: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict reference normalize props
	$(BIN)/lint-imports
	$(BIN)/pytest -q -n auto --dist worksteal

test-long: .venv/dev.stamp
	XORUNIFY_PROFILE=long $(BIN)/pytest -q -n auto --maxschedchunk 1 -m scaled -p tests.long_run $(ARGS)

verified:
	$(MAKE) --no-print-directory -C reference/coq

formal: verified .venv/dev.stamp
	$(BIN)/pytest -q -n auto --dist worksteal tests/formal $(ARGS)

bench: .venv/dev.stamp
	$(BIN)/python -m tests.benchmarks $(FILES) $(ARGS)

fuzz: .venv/dev.stamp
	$(BIN)/python -m pip install --quiet 'atheris>=3,<4'
	$(BIN)/python -m tests.fuzzing -max_total_time=$(FUZZ_SECONDS) -max_len=4096

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/run.stamp: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/dev.stamp: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile --editable '.[dev]'
	touch $@ .venv/run.stamp
