# Every target sets up what it needs in .venv. `make run PYTHON=python3.13` picks the interpreter.
PYTHON ?= python3
BIN := .venv/bin
# The tests start many Pythons, and each would otherwise compile the whole source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run quick test lint scripts bench classroom check-image docs pictures

run: .venv/.run
	$(BIN)/sinkevo $(ARGS)

quick: .venv/.dev
	$(BIN)/python -m pytest -n 2 --dist loadfile -m "not browser and not slow" $(ARGS)

test: .venv/.dev
	$(BIN)/python -m pytest -n 2 --dist loadfile $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

scripts: node_modules/.installed
	npm run --silent lint
	npm run --silent test

bench: .venv/.dev
	$(BIN)/python -m benchmarks $(ARGS)

classroom: .venv/.dev
	$(BIN)/python -m benchmarks.classroom $(ARGS)

check-image:
	bash tools/check_image.sh

docs: .venv/.dev
	$(BIN)/python -m tools.reference

pictures: .venv/.dev
	$(BIN)/python -m tools.pictures $(ARGS)

node_modules/.installed: package.json
	npm install --silent
	touch $@

.venv/.run: pyproject.toml requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "sinkevo needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt -e .
	touch $@

.venv/.dev: .venv/.run requirements-dev.txt
	$(BIN)/python -m pip install --quiet -r requirements.txt -r requirements-dev.txt
	touch $@
