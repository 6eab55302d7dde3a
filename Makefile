# Each target makes the virtual environment that it needs. PYTHON chooses the interpreter.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

# Python compiles the few modules that get used sooner than pip compiles them all.
INSTALL = $(BIN)/python -m pip install -q --disable-pip-version-check --no-compile -e
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-all lint bench clean
.PRECIOUS: $(VENV)/.has-%

demo: $(VENV)/.has-base
	$(BIN)/splab demo

test: $(VENV)/.has-test
	$(BIN)/python -m pytest -q -n auto -m "not slow and not every_pair"

test-all: $(VENV)/.has-test
	$(BIN)/python -m pytest -q -n auto

lint: $(VENV)/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(VENV)/.has-bench
	$(BIN)/python -m pytest -q bench --benchmark-quiet $(ARGS)

clean:
	rm -rf $(VENV) build dist

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-base: pyproject.toml | $(BIN)/python
	$(INSTALL) .
	@touch $@

$(VENV)/.has-%: pyproject.toml | $(BIN)/python
	$(INSTALL) ".[$*]"
	@touch $@
