PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint bench docs validation

demo: .venv/installed
	$(BIN)/wavecast run wavecast/examples/typhoon.yaml --set output.directory="$(CURDIR)/out/demo"

test: .venv/installed-dev
	$(BIN)/pytest --numprocesses auto --maxprocesses 4

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# To time other models in the same run: make bench WAM='cd ../wam && ./wam' WW3='…'
# ARGS=--help lists what each is matched with, and the other measurements.
export WAM WW3 SWAN SWAN_SHOAL PEER
bench: .venv/installed
	$(BIN)/python -m compileall -q wavecast  # as pip does, except in an editable install
	$(BIN)/python scripts/bench.py $${WAM:+--wam "$$WAM"} $${WW3:+--ww3 "$$WW3"} \
		$${SWAN:+--swan "$$SWAN"} $${SWAN_SHOAL:+--swan-shoal "$$SWAN_SHOAL"} \
		$${PEER:+--peer "$$PEER"} $(ARGS)

docs: .venv/installed
	$(BIN)/python scripts/config_reference.py

validation: .venv/installed
	$(BIN)/python scripts/validation.py

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@ .venv/installed
