PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
PORT ?= 8000
SIZE ?= 0.1
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: run install test check reference site bench ukraine atlas constraints

run: $(VENV)/.runs
	$(BIN)/archgraph import data --dataset demo --link --title "Worked cases and invented records"
	$(BIN)/archgraph serve --port $(PORT)

install: $(VENV)/.develops

# Many tests start a process, and each would compile the source anew where Python keeps no bytecode.
test: install
	$(BIN)/python -m compileall -q src
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal --quiet

check: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The manual's pages that are made from the code.
reference: $(VENV)/.runs
	$(BIN)/python -m archgraph.reference

# The manual as a site in build/site. It fails if a link or a heading that is linked to is missing.
site: $(VENV)/.runs
	$(PIP) --editable '.[site]'
	rm -rf build/manual && mkdir -p build/manual
	cp -R .nav.yml README.md CHANGELOG.md CONTRIBUTING.md docs build/manual
	$(BIN)/zensical build --clean --strict

bench: install
	$(BIN)/python -m benchmarks --size $(SIZE) $(BENCH)

ukraine: $(VENV)/.runs
	$(PIP) --editable '.[ukraine]'
	$(BIN)/archgraph ukraine

# With FROM=DIR the source files are taken from that folder, and nothing is downloaded.
atlas: $(VENV)/.runs
	$(PIP) --editable '.[gis,ukraine]'
	$(BIN)/archgraph atlas ukraine $(if $(FROM),--from "$(FROM)")

# Pins whatever is newest, in an environment of its own.
constraints:
	$(PYTHON) -m venv --clear build/pins
	build/pins/bin/python -m pip install --quiet --editable '.[dev,site]'
	build/pins/bin/python -m pip freeze --exclude-editable > constraints.txt

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.runs: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable .
	touch $@

$(VENV)/.develops: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable '.[dev]'
	touch $(VENV)/.runs $@
