# `make PYTHON=python3.12` names a Python, and `make UV=` does without uv.
UV ?= $(shell command -v uv)
BIN := .venv/bin
EXAMPLE := src/bylot/example

INSTALL = $(if $(UV),"$(UV)" pip install --python $(BIN)/python,$(BIN)/python -m pip install --disable-pip-version-check)

.PHONY: demo serve test lint lint-workflows docs bundle try-bundle bench catalogues check-catalogues

demo: .venv/has-bylot
	$(BIN)/bylot draw $(EXAMPLE)/pool.csv $(EXAMPLE)/quotas.csv --size 40 --household address

serve: .venv/has-web
	$(BIN)/bylot serve --private

test: .venv/has-test
	@bash .ci/get-programs chromium
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist loadfile

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --platform linux
	$(BIN)/mypy --platform darwin --cache-dir .mypy_cache/darwin
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32
	$(BIN)/lint-imports
	$(BIN)/deptry src

lint-workflows: .venv/has-release
	$(BIN)/python -m tools.lint_workflows

docs: .venv/has-docs
	rm -rf build/docs build/doctrees
	$(BIN)/python -m sphinx --quiet --fail-on-warning --doctree-dir build/doctrees docs build/docs
	@echo "The manual is at build/docs/index.html"

bundle: .venv/has-release
	$(BIN)/python -m tools.bundle

# Tries what `make bundle` last built.
try-bundle: .venv/has-test .venv/has-release
	@bash .ci/get-programs chromium firefox
	$(BIN)/python -m pytest tools/bundle/trial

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

# uv puts pip in too, so the same .venv serves with uv and without.
$(BIN)/pip:
ifeq ($(UV),)
	@$(or $(PYTHON),python3) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("bylot needs Python 3.11 or later. Name one, as in: make PYTHON=python3.12")'
	$(or $(PYTHON),python3) -m venv .venv
else
	"$(UV)" venv --quiet --seed --allow-existing $(if $(PYTHON),--python $(PYTHON)) .venv
endif

.venv/has-bylot: pyproject.toml | $(BIN)/pip
	$(INSTALL) --quiet --editable .
	@touch $@

$(addprefix .venv/has-,web docs test release dev): .venv/has-%: .venv/has-bylot
	$(INSTALL) --quiet --editable '.[$*]'
	@touch $@
