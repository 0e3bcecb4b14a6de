PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
# Tests run one process a core, so each gets one BLAS thread.
PYTEST := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile

.PHONY: install reproduce test test-slow lint bench figures

install: $(INSTALLED)

$(INSTALLED): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable ".[pyscf,cluster,testing,dev]"
	touch $@

reproduce: install
	$(BIN)/quadsing reproduce

test: install
	$(PYTEST)

test-slow: install
	$(PYTEST) -m slow

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: install
	$(BIN)/python -m benchmarks

figures: install
	$(BIN)/quadsing figures --size paper
