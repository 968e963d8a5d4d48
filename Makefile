PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile --constraint constraints.txt --editable
# Only what is imported is compiled, and only once.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint bench screenshots

demo: .venv/has-eiq
	$(BIN)/eiq demo

test: .venv/has-test
	$(BIN)/python -m compileall -q src samples
	$(BIN)/python -m pytest --numprocesses auto --dist loadfile --no-loadscope-reorder

lint: .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/has-test
	$(BIN)/python -m bench.reading
	$(BIN)/python -m bench.forms
	test ! -d build/unfamiliar || $(BIN)/python -m bench.unfamiliar build/unfamiliar
	test ! -d build/training || $(BIN)/python -m training.measure
	test ! -d build/training || $(BIN)/python -m bench.learning
	test ! -d build/training || $(BIN)/python -m bench.ruled_cells
	$(BIN)/python -m bench.review_speed
	$(BIN)/python -m bench.review_effort
	$(BIN)/python -m bench.reconciling
	$(BIN)/python -m bench.backlog
	$(BIN)/python -m bench.large_store
	$(BIN)/python -m bench.large_tables
	$(BIN)/python -m bench.checking

screenshots: .venv/has-test
	$(BIN)/python -m bench.screenshots

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/has-eiq: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) .
	touch $@

.venv/has-test .venv/has-lint: .venv/has-%: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) '.[test,$*]'
	touch $@ .venv/has-test
