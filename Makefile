PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint bench install-check wheel-check git-check constraints
.PHONY: gallery reference

demo: $(VENV)/.product
	$(BIN)/lensatlas demo

test: lint
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile

lint: $(VENV)/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/basedpyright --pythonpath $(BIN)/python

bench: $(VENV)/.peer
	$(BIN)/python benchmarks/run.py

gallery: $(VENV)/.product
	$(BIN)/python examples/gallery/redraw.py

reference: $(VENV)/.product
	$(BIN)/python docs/reference.py

# Install outside the checkout, as a user would, and run the demo there.
install-check: wheel-check git-check
wheel-check git-check: %-check:
	PYTHON=$(PYTHON) sh .ci/install-check $*

# Pin every package at the newest release that pyproject.toml allows.
constraints:
	scratch=$$(mktemp -d) && $(PYTHON) -m venv $$scratch && $$scratch/bin/pip install --quiet --editable '.[dev]' \
		&& $$scratch/bin/pip freeze --exclude-editable > constraints.txt; rm -rf $$scratch

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: set PYTHON.")'
	$(PYTHON) -m venv $(VENV) || { rm -rf $(VENV); exit 1; }

$(VENV)/.product: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable .
	touch $@

$(VENV)/.tools: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@ $(VENV)/.product

$(VENV)/.peer: $(VENV)/.product
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[bench]'
	touch $@
