# Each target sets up whatever it needs, in .venv.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: serve test lint benchmark browser

serve: .venv/installed
	$(BIN)/minimax serve $(ARGS)

test: .venv/installed browser
	$(BIN)/pytest --numprocesses 2 --dist loadgroup $(ARGS)

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/oxlint minimax
	$(BIN)/lint-imports --no-cache

benchmark: .venv/installed
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[benchmark]'
	$(BIN)/python -m benchmarks $(ARGS)

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@

# A Chromium that is already here, else Debian's (as root), else Playwright's own.
browser: .venv/installed
	@[ -n "$$MINIMAX_CHROMIUM" ] || command -v chromium >/dev/null \
	|| { [ "$$(id -u)" = 0 ] && apt-get update -qq && apt-get install -y -qq chromium; } \
	|| $(BIN)/playwright install chromium \
	|| echo "No browser could be installed, so the browser tests cannot run."
