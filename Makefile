PYTHON ?= python3
PORT ?= 8000
ROUNDS ?= 5000
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: run test coverage lint wheel-check bench faults soak fuzz generate constraints

run: .venv/installed
	$(BIN)/triplecat demo --port $(PORT)

# Compiled first, or under PYTHONDONTWRITEBYTECODE each process that a test starts would compile it.
test: .venv/installed-dev
	$(BIN)/python -m compileall -q app
	$(BIN)/pytest --numprocesses auto

coverage: .venv/installed-dev
	$(BIN)/pytest --numprocesses auto --cov --cov-report term --cov-report html:.coverage/html $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports

wheel-check: .venv/installed-dev
	$(BIN)/python tools/check_install.py

bench: .venv/installed-dev
	$(BIN)/python -m tests.benchmarks.run $(ARGS)

faults: .venv/installed-dev
	$(BIN)/python -m tests.faults.harness $(ARGS)

soak: .venv/installed-dev
	$(BIN)/python -m tests.faults.soak $(ARGS)

fuzz: .venv/installed-dev
	FUZZ_ROUNDS=$(ROUNDS) $(BIN)/pytest --numprocesses auto tests/faults/test_fuzzing.py

generate: .venv/installed-dev
	$(BIN)/python -m tools.generate

constraints: .venv/installed-dev
	$(BIN)/python -m pip freeze --exclude-editable > constraints.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "Triplecat needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable .
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable '.[dev]'
	@touch $@ .venv/installed
