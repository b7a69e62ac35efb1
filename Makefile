PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test quick lint scripts docs lowest benchmarks short-benchmarks

run: .venv/installed
	$(BIN)/seasonlens $(ARGS)

# The kernels are compiled first, or each test process would compile them for itself.
test: .venv/tools
	$(BIN)/python -c "from seasonlens.models.warm_up import is_compiled, warm_up; is_compiled() or warm_up()"
	$(BIN)/pytest -q -n 2 --dist worksteal $(ARGS)

# The tests that need no browser and no real files, and that catch most slips.
quick: .venv/tools
	$(BIN)/pytest -q -n 2 tests/test_architecture.py tests/test_one_decomposition.py tests/test_saved.py \
		tests/statistics/test_structural.py tests/statistics/test_arima.py tests/statistics/test_x11.py \
		tests/statistics/test_back_transform.py tests/reading/test_kinds.py tests/workspace/test_keeping_work.py

# mypy knows a package by its folder's name, so it gets a link with the right one.
lint: .venv/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	link=$$(mktemp -d) && trap 'rm -r "$$link"' EXIT && ln -s "$(CURDIR)" "$$link/seasonlens" && cd "$$link" && \
	"$(CURDIR)/$(BIN)/mypy" --explicit-package-bases --config-file seasonlens/pyproject.toml \
		seasonlens/__init__.py seasonlens/app.py seasonlens/cli.py seasonlens/comparing.py seasonlens/console.py \
		seasonlens/flags.py seasonlens/pages seasonlens/components seasonlens/workspace seasonlens/models

# Only this needs Node.
scripts:
	npx --yes @biomejs/biome@2.6.11 check --error-on-warnings $(ARGS)
	node --test tests/scripts/*.test.js

# The one page of the manual that is generated.
docs: .venv/installed
	$(BIN)/python docs/write_options.py

# The oldest versions that pyproject.toml allows, in a folder of their own.
lowest:
	folder=$$(mktemp -d) && trap 'rm -r "$$folder"' EXIT && $(PYTHON) -m venv "$$folder" && \
	"$$folder/bin/pip" install -q $$($(PYTHON) tests/lowest.py) pytest -e . && \
	NUMBA_CACHE_DIR="$$folder/cache" "$$folder/bin/pytest" -q tests/test_smoke.py $(ARGS)

BENCHMARKS := whole_job speed starting browser all_series long_series large_trees classroom limits reading accuracy kinds \
	totals trees_of_totals panels holidays_found awkward bands release_day cures forecasting peers x11 x13_files \
	rsa_presets weeks_and_days m3

benchmarks: .venv/tools
	$(BIN)/pip install -q -r benchmarks/requirements.txt
	for name in $(BENCHMARKS); do $(BIN)/python benchmarks/$$name.py $(ARGS) || exit 1; done

# About ten minutes: the main waits, the bands' coverage and the real series, on fewer cases.
short-benchmarks:
	$(MAKE) benchmarks BENCHMARKS="whole_job speed starting browser accuracy panels" ARGS=--short

.venv/installed: requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q -r requirements.txt
	touch $@

.venv/tools: .venv/installed tests/requirements.txt
	$(BIN)/pip install -q -r tests/requirements.txt
	touch $@
