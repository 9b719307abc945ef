PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin

.PHONY: demo test lint schema validation benchmark clean

demo: $(VENV)/.installed
	rm -rf build/demo && mkdir -p build/demo
	cd build/demo && "$(BIN)/contactsim" init
	cd build/demo && "$(BIN)/contactsim" run case.yaml
	cd build/demo && "$(BIN)/contactsim" sweep --speeds 20:140:2.5 --trains HSLM-A
	cd build/demo && "$(BIN)/contactsim" plot case-sweep.h5

test: $(VENV)/.installed-test
	"$(BIN)/python" -m pytest -q -n auto --maxprocesses 4

lint: $(VENV)/.installed-lint
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"
	"$(BIN)/lint-imports"

schema: $(VENV)/.installed
	"$(BIN)/python" -m contactsim.deck.schema > schemas/deck.schema.json

validation: $(VENV)/.installed-test
	page="$$("$(BIN)/python" -m tests.validation)" && printf '%s\n' "$$page" > docs/validation.md

benchmark: $(VENV)/.installed-benchmark
	for script in benchmarks/bench_*.py; do "$(BIN)/python" $$script || exit 1; done

clean:
	rm -rf "$(VENV)" build dist

$(VENV)/.installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.12 ...")'
	$(PYTHON) -m venv "$(VENV)"
	"$(BIN)/python" -m pip install -q -e .
	touch $@

$(VENV)/.installed-%: $(VENV)/.installed
	"$(BIN)/python" -m pip install -q -e ".[$*]"
	touch $@
