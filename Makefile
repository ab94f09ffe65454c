# Each target makes its own virtual environment first; only Python 3.11 or later is needed.
PYTHON ?= $(shell for name in python3 python python3.13 python3.12 python3.11; do \
	$$name -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$name && break; done)
VENV ?= .venv
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)

.PHONY: serve test test-page test-slow coverage docs lint

# make serve ARGS="takes/ --port 8000"
serve: $(VENV)/.installed
	$(BIN)/mocapseg serve $(ARGS)

test: MARKERS = not slow and not page
test-page: MARKERS = not slow and page
# The kernels are compiled first, so that the workers do not each compile them.
test test-page: $(VENV)/.installed-dev
	$(BIN)/python -c "from engine.run.precompile import load_kernels; load_kernels()"
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m "$(MARKERS)" $(ARGS)

test-slow: $(VENV)/.installed-dev
	$(BIN)/pytest -m slow $(ARGS)

# Lines that run only inside a compiled kernel or a subprocess count as missed.
coverage:
	$(MAKE) test ARGS="--cov $(ARGS)"

# The manual as a site in build/site. A broken link or anchor fails it.
docs: $(VENV)/.installed-dev
	$(BIN)/mkdocs build

# Only this target needs Node.js, 18.18 or later, so it also runs the JavaScript's unit tests.
lint: $(VENV)/.installed-dev node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm exec --no -- eslint app/static tests/static
	node --test tests/static/*.test.js

node_modules/.installed: package.json
	npm install --no-package-lock --no-audit --no-fund
	@touch $@

$(VENV)/.installed: pyproject.toml | $(VENV)/.made
	$(BIN)/python -m pip install --disable-pip-version-check --editable .
	@touch $@

$(VENV)/.installed-dev: pyproject.toml | $(VENV)/.made
	$(BIN)/python -m pip install --disable-pip-version-check --editable ".[dev]"
	@touch $@ $(VENV)/.installed

$(VENV)/.made:
	$(if $(PYTHON),,$(error Python 3.11 or later was not found; name it with make PYTHON=/path/to/python))
	$(PYTHON) -m venv $(VENV)
	@touch $@
