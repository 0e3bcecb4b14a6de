PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
FLOORS ?= .venv-floors
# Tests run one process a core, so each gets one BLAS thread.
PYTEST = OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile

.PHONY: install reproduce test test-slow test-floors test-browser lint notebooks refresh-notebooks lab docs figures figure-data bench limits fitting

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

# The tests, with every dependency at the oldest version that pyproject.toml allows.
test-floors: BIN := $(FLOORS)/bin
test-floors:
	$(PYTHON) -m venv $(FLOORS)
	$(BIN)/python .ci/floors.py > $(FLOORS)/floors.txt
	$(BIN)/pip install --quiet --prefer-binary --requirement $(FLOORS)/floors.txt --editable .
	$(PYTEST)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

notebooks: install
	$(BIN)/python .ci/notebooks.py $(NAMES)

refresh-notebooks: install
	$(BIN)/python .ci/notebooks.py --refresh $(NAMES)

test-browser: install
	$(BIN)/pip install --quiet "jupyterlab>=4.2" "selenium>=4.20"
	$(BIN)/pytest -m slow tests/notebooks/test_browser.py

lab: install
	$(BIN)/pip install --quiet jupyterlab
	$(BIN)/jupyter lab notebooks

docs: install
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning --conf-dir docs . site
	@echo The manual is in site/index.html

bench: install
	$(BIN)/python -m benchmarks

limits: install
	$(BIN)/python -m benchmarks.limits

fitting: install
	$(BIN)/python -m benchmarks.fitting $(PARTS)

figures: install
	$(BIN)/quadsing figures
	$(BIN)/python -m paper_figs.frame.gallery

figure-data: install
	$(BIN)/python -m paper_figs.frame.ship $(NAMES)
