PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint requirements.txt --editable

.PHONY: run test bench drill lint format audit requirements translations

run: .venv/run.stamp  ## Serve the demo store on port 8000
	$(BIN)/oja serve --demo

test: .venv/test.stamp  ## TEST_DATABASE_URL names a PostgreSQL or MySQL server to use instead of SQLite
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal

BENCH_SERVER ?= postgresql://postgres@127.0.0.1/postgres
bench: .venv/test.stamp  ## Needs wrk and PostgreSQL. PEERS names a folder of kits: see docs/performance.md
	$(BIN)/python -m benchmarks.compare --server $(BENCH_SERVER) $(if $(PEERS),--peers $(PEERS)) $(BENCH_OPTIONS)

DRILL_SERVER ?= postgresql://postgres@127.0.0.1/postgres
DRILL_CHECKOUTS ?= 2000
drill: .venv/test.stamp  ## Buy and refund while things break. Needs redis-server: see docs/reliability.md
	$(BIN)/python -m drill --database-url $(DRILL_SERVER) --checkouts $(DRILL_CHECKOUTS) --seed 1

lint: .venv/lint.stamp
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/djlint templates --lint
	$(BIN)/python -m translations.catalogues --check

format: .venv/lint.stamp
	$(BIN)/ruff check --fix --quiet --exit-zero
	$(BIN)/ruff format

translations: .venv/run.stamp  ## Put new texts in translations/*.po, and list what needs translating
	$(BIN)/python -m translations.catalogues

audit: | $(BIN)/python  ## Look up the pinned packages' known vulnerabilities; needs the internet
	$(BIN)/python -m pip install --quiet pip-audit
	$(BIN)/pip-audit --requirement requirements.txt --no-deps --disable-pip

requirements: | $(BIN)/python  ## Pin again after changing pyproject.toml
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --output-file requirements.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Oja needs Python 3.11 or newer. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/run.stamp: pyproject.toml requirements.txt | $(BIN)/python
	$(INSTALL) .
	@touch $@

.venv/test.stamp: pyproject.toml requirements.txt | $(BIN)/python
	$(INSTALL) '.[test,postgres,mysql,redis,s3]'
	@touch $@

.venv/lint.stamp: pyproject.toml requirements.txt | $(BIN)/python
	$(INSTALL) '.[lint,test,postgres,mysql,redis,s3]'
	@touch $@
