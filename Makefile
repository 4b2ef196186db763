PYTHON ?= python3
BIN := .venv/bin

.PHONY: lab test lint notebooks book

lab: .venv/has-lab  # open your own copy of the workbook, in my-workbook/
	$(BIN)/lmkit lab $(FLAGS)

test: .venv/has-test  # the tests, the docstrings' examples, and every stored output of every notebook
	$(BIN)/python -m compileall -q lmkit  # once, and not in every kernel where Python may not write bytecode
	OMP_NUM_THREADS=1 $(BIN)/python -m pytest --nbval -n auto --maxprocesses 4 $(FLAGS)

lint: .venv/has-lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

notebooks: .venv/has-test  # run the notebooks and store their outputs
	$(BIN)/python tools/run_notebooks.py

book: .venv/has-book  # the chapters and the manual as a static site, in book/
	$(BIN)/python tools/book/build.py $(FLAGS)

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/has-lab: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -e .
	touch $@

.venv/has-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -e '.[$*]'
	touch $@
