PYTHON ?= python3
BIN := .venv/bin
# Two at a time, and in order, so that the solver's tests do not starve another test's low-priority worker.
PYTEST := $(BIN)/pytest --numprocesses 2 --maxschedchunk 1
# What never touches a database runs once.
ON_POSTGRESQL := tests/scheduling tests/site/deployed tests/browser --ignore tests/scheduling/exchange

.PHONY: run test lint messages

run: .venv/installed
	@exec $(BIN)/puvtt serve $(ARGS)

test: .venv/installed-dev
	@sh .ci/system-packages
	$(PYTEST)
	sh tests/with-postgresql $(PYTEST) $(ON_POSTGRESQL)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

messages: .venv/installed-dev
	$(BIN)/python manage.py makemessages --all --no-location --no-wrap --no-obsolete --ignore tests --ignore benchmarks
	$(BIN)/python manage.py compilemessages --ignore .venv

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dev]'
	@touch $@ .venv/installed
