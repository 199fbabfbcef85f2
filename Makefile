# Every target sets up what it needs in .venv.
PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet
KERNEL := $(shell find sat2clique/_kernel -name '*.[ch]pp')

# Builds with the tools in .venv, which keeps a build folder usable from one run to the next.
export PATH := $(CURDIR)/$(BIN):$(PATH)
BUILD := SKBUILD_BUILD_DIR=build/release

.PHONY: demo setup test lint format stub bench differential fuzz asan tsan wheel oldest clean

demo: .venv/.built
	$(BIN)/sat2clique solve cnf_samples/two-phase-misses.cnf; test $$? -eq 10

# If any goal needs the linters, all goals wait for them, so that nothing runs during an install.
setup: .venv/.built .venv/.tools $(if $(filter lint format stub,$(MAKECMDGOALS)),.venv/.linters)

test: setup
	$(BIN)/pytest -q -n auto

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy sat2clique/__init__.py  # its stub hides it from the run above
	$(BIN)/lint-imports
	@$(BIN)/clang-format --dry-run --Werror $(KERNEL)

format: setup
	@$(BIN)/clang-format -i $(KERNEL)
	$(BIN)/ruff check --fix --exit-zero --quiet . >/dev/null
	$(BIN)/ruff format .

stub: setup
	$(BIN)/python -m nanobind.stubgen -q -m sat2clique._kernel._native -o sat2clique/_kernel/_native.pyi
	$(BIN)/ruff format -q sat2clique/_kernel/_native.pyi
	$(BIN)/ruff check -q --fix sat2clique/_kernel/_native.pyi
	$(BIN)/ruff format -q sat2clique/_kernel/_native.pyi

bench: setup
	$(PIP) --group bench
	$(BIN)/python -m benchmarks $(if $(DATA),--data '$(DATA)') $(ARGS)

differential: setup
	PYTHONPATH=tests $(BIN)/python tests/long_runs/differential.py 1000000
	PYTHONPATH=tests $(BIN)/python tests/long_runs/symmetric.py 200000
	PYTHONPATH=tests $(BIN)/python tests/long_runs/tiny_slices.py 5000
	PYTHONPATH=tests $(BIN)/python tests/long_runs/sequences.py 100000
	PYTHONPATH=tests $(BIN)/python tests/long_runs/maxsat_differential.py 20000
	PYTHONPATH=tests $(BIN)/python tests/long_runs/proofs.py 100000

SECONDS ?= 600
fuzz: setup
	$(PIP) --group fuzz
	$(BIN)/python tests/long_runs/fuzz.py $(SECONDS) $(PARSERS)

THREADED := tests/engines tests/incremental/test_solver.py

# A bare environment finds the sanitized kernel first, and every other package in .venv.
LEVEL ?= 1
asan: SANITIZE := address,undefined
tsan: SANITIZE := thread
asan: TESTS ?= $(THREADED) tests/cubes/test_work_folder.py tests/formats tests/test_graph.py \
  tests/test_misuse.py tests/test_reduction.py tests/test_verification.py
tsan: TESTS ?= $(THREADED)
asan tsan: setup
	$(PIP) --no-build-isolation --no-deps --upgrade --target build/$@/site \
	  -Cbuild-dir=build/$@/cmake -Cinstall.strip=false \
	  -Ccmake.define.SANITIZE=$(SANITIZE) -Ccmake.define.SANITIZE_LEVEL=$(LEVEL) .
	$(BIN)/python -m venv --without-pip build/$@/env
	PYTHONPATH="$(CURDIR)/build/$@/site:$$(echo "$(CURDIR)"/.venv/lib/python*/site-packages)" \
	LD_PRELOAD="$$($(CXX) -print-file-name=lib$@.so) $$($(CXX) -print-file-name=libstdc++.so)" \
	ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 TSAN_OPTIONS=halt_on_error=1 \
	  setarch -R build/$@/env/bin/python -m pytest -q --capture=sys $(TESTS) \
	  -k 'not largest_cliques_of_public_formulas'  # which alone would take ten minutes

wheel: setup
	rm -f dist/*.whl
	$(BUILD) $(BIN)/python -m pip wheel --quiet --no-deps --no-build-isolation -w dist .
	tests/installed.sh dist/*.whl

# Runs the tests with each dependency at its lower bound. Give it the oldest Python, as PYTHON=...
oldest:
	$(PYTHON) -m venv --clear build/oldest
	grep -oE '"[a-z-]+>=[^",]+' pyproject.toml | sed 's/"//; s/>=/==/' | sort -u > build/oldest.txt
	build/oldest/bin/pip install --quiet 'pip>=25.1'
	build/oldest/bin/pip install --quiet -c build/oldest.txt --group build
	PATH="$(CURDIR)/build/oldest/bin:$$PATH" build/oldest/bin/pip install --quiet \
	  -c build/oldest.txt --no-build-isolation --group test '.[cluster,graphs]'
	build/oldest/bin/python -m pytest -q -n auto

clean:
	rm -rf .venv build dist

# sed reads the build group, because a pip that knows groups would take seconds to install.
.venv/.created:
	@$(PYTHON) tools/prerequisites.py
	@echo 'Making .venv, with the build tools'
	@$(PYTHON) -m venv .venv
	@$(PIP) --no-compile 'pip>=21.3' $(shell sed -n 's/", "/" "/g; s/^build = \[\(.*\)\]/\1/p' pyproject.toml)
	@touch $@

# Of pip's long output, this shows the compiler's progress, or all of it on a failure.
.venv/.built: .venv/.created pyproject.toml sat2clique/_kernel/CMakeLists.txt $(KERNEL)
	@echo 'Building the kernel (the log is build/kernel.log)'
	@rm -f $@; mkdir -p build
	@{ $(BUILD) $(BIN)/python -m pip install --verbose --no-build-isolation -e . 2>&1 && touch $@; } \
	  | tee build/kernel.log | grep --line-buffered -oE '\[[0-9]+/[0-9]+\] [BL].*|^Installing .*' || true
	@test -e $@ || { cat build/kernel.log >&2; exit 1; }
	@$(BIN)/python -m compileall -q sat2clique

.venv/.tools: pyproject.toml | .venv/.built
	$(PIP) 'pip>=25.1'
	$(PIP) --group test 'sat2clique[cluster,graphs]'
	touch $@

# Apart from the tests' tools, as these need a newer Python than 3.10; and after them, so that
# `make -j` never runs two installs at once.
.venv/.linters: pyproject.toml | .venv/.tools
	$(PIP) --group lint
	touch $@
