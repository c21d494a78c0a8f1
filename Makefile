# Every target does its own set-up. Options go in ARGS: make run ARGS="--port 8080"
PYTHON ?= $(shell python3.11 -c '' 2>/dev/null && echo python3.11 || echo python3)
BIN := .venv/bin
PYTEST := $(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder
TRANSLATIONS := $(patsubst %.po,%.mo,$(wildcard */locale/*/LC_MESSAGES/*.po))
# Compiled modules save each test process some seconds.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run quick test lint messages screenshots bench faults soak

run: .venv/installed $(TRANSLATIONS)
	@exec $(BIN)/keytitle serve --demo $(ARGS)

quick: .venv/installed-dev $(TRANSLATIONS)
	$(PYTEST) -m "not (browser or server or corpus or exhaustive)" $(ARGS)

test: .venv/installed-dev $(TRANSLATIONS)
	$(PYTEST) $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/keytitle makemigrations --check --dry-run

messages: .venv/installed
	@$(BIN)/python -m config.translations

screenshots: .venv/installed-dev $(TRANSLATIONS)
	$(BIN)/python docs/screenshots.py

bench: .venv/installed
	$(BIN)/python -m benchmarks $(ARGS)

faults: .venv/installed
	$(BIN)/python .ci/faults $(ARGS)

soak: .venv/installed
	$(BIN)/python .ci/soak $(ARGS)

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing Keytitle into .venv ..."
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable . babel
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing Keytitle and its development tools into .venv ..."
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable '.[dev]'
	@touch .venv/installed $@

%.mo: %.po | .venv/installed
	$(BIN)/pybabel --quiet compile --input-file $< --output-file $@
