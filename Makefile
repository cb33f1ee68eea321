PYTHON ?= python3
BIN := .venv/bin
EXAMPLE := src/bylot/example

.PHONY: demo serve test lint docs bench catalogues check-catalogues

demo: .venv/has-bylot
	$(BIN)/bylot draw $(EXAMPLE)/pool.csv $(EXAMPLE)/quotas.csv --size 40 --household address

serve: .venv/has-web
	$(BIN)/bylot serve --private

test: .venv/has-test
	@bash .ci/get-browser
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist loadfile

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --platform linux
	$(BIN)/mypy --platform darwin --cache-dir .mypy_cache/darwin
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32
	$(BIN)/lint-imports
	$(BIN)/deptry src

docs: .venv/has-docs
	rm -rf build/docs build/doctrees
	$(BIN)/python -m sphinx --quiet --fail-on-warning --doctree-dir build/doctrees docs build/docs
	@echo "The manual is at build/docs/index.html"

# `make catalogues LANGUAGES=it` starts a new one.
catalogues: .venv/has-bylot
	$(BIN)/python tools/catalogues.py update $(LANGUAGES)

check-catalogues: .venv/has-bylot
	$(BIN)/python tools/catalogues.py check --list $(LANGUAGES)

# `make bench POOLS=all` takes all 86 shapes.
bench: POOLS ?= ten
bench: FOLDER = build/pools/$(POOLS)
bench: .venv/has-bylot
	$(BIN)/python benchmarks/synthetic.py $(FOLDER) --shapes $(POOLS)
	$(BIN)/python benchmarks/first_panel.py $(FOLDER) --seconds 30
	$(BIN)/python benchmarks/many_panels.py $(FOLDER) --seconds 30
	$(BIN)/python benchmarks/methods.py $(FOLDER) --seconds 30 --method leximin

.venv/has-bylot: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("bylot needs Python 3.11 or later. Name one, as in: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/has-web .venv/has-docs .venv/has-test .venv/has-dev: .venv/has-%: .venv/has-bylot
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@
