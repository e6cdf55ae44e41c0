PYTHON ?= python3
BIN := .venv/bin
# Two at a time, and in order, so that the solver's tests do not starve another test's low-priority worker.
PYTEST := $(BIN)/pytest --numprocesses 2 --maxschedchunk 1
# The tests start hundreds of processes, and each would compile the sources again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test quick kernel lint messages

run: .venv/installed
	@exec $(BIN)/puvtt serve $(ARGS)

test: kernel
	@sh .ci/system-packages
	$(PYTEST)
	sh tests/with-postgresql $(PYTEST) --database-only

quick: kernel
	$(PYTEST) -m "not slow" --ignore tests/browser

# Once, and not in each process that the tests start side by side.
kernel: .venv/installed-dev
	$(BIN)/python -c "from solver.annealing.warmup import compile_kernel as build; build(); build(paper=True)"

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
