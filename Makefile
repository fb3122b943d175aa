# Each target sets up whatever it needs, in .venv.
PYTHON ?= python3
BIN := .venv/bin

# With a newer Python there are no wheels, and pip would try to compile the dependencies.
CHECK_PYTHON := import platform, sys; \
	macos = int(platform.mac_ver()[0].split(".")[0] or 0); \
	last = 15 if not macos else 13 if platform.machine() == "x86_64" else 12 if macos < 14 else 15; \
	sys.exit(0 if (3, 11) <= sys.version_info[:2] <= (3, last) else \
	"This system needs Python 3.11 to 3.%d: try make PYTHON=python3.12" % last)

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
	@$(PYTHON) -c '$(CHECK_PYTHON)'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@

# A Chromium that is already here, else Debian's (as root), else Playwright's own.
browser: .venv/installed
	@[ -n "$$MINIMAX_CHROMIUM" ] || command -v chromium >/dev/null \
	|| { [ "$$(id -u)" = 0 ] && apt-get update -qq && apt-get install -y -qq chromium; } \
	|| $(BIN)/playwright install chromium \
	|| echo "No browser could be installed, so the browser tests cannot run."
