PYTHON ?= python3
BIN := .venv/bin
LOWEST := build/lowest

define run_demo
	$(1)/bin/exactsym certify examples/abilene.edges -o $(1)/abilene.json
	$(1)/bin/exactsym verify $(1)/abilene.json --schedule examples/abilene.edges
endef

.PHONY: demo test lint bench lowest

demo: .venv/.installed
	$(call run_demo,.venv)

test: lint
	$(BIN)/pytest -q -n auto --dist worksteal --proof-report=paper.html

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The demo and the examples, at the lowest version of each library that pyproject.toml allows.
lowest: $(LOWEST)/.installed
	$(call run_demo,$(LOWEST))
	OPENBLAS_NUM_THREADS=1 $(LOWEST)/bin/python .ci/run_examples.py

bench: .venv/.installed-dev
	$(BIN)/python -m benchmarks

.venv/.installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check -e .
	touch $@

.venv/.installed-dev: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check -e ".[dev]"
	touch $@ .venv/.installed

$(LOWEST)/.installed: pyproject.toml .ci/lowest_versions.py
	$(PYTHON) -m venv --clear $(LOWEST)
	$(PYTHON) .ci/lowest_versions.py > $(LOWEST)/requirements.txt
	$(LOWEST)/bin/pip install --quiet --disable-pip-version-check --no-compile -r $(LOWEST)/requirements.txt -e .
	touch $@
