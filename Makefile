PYTHON ?= python3
# Old versions of the libraries have wheels for the oldest Python, and none for the newest.
OLDEST_PYTHON ?= $(shell python3.11 -c "" 2> /dev/null && echo python3.11 || echo $(PYTHON))
VENV ?= .venv
DEMO ?= build/demo
OLDEST ?= build/oldest
BIN := $(abspath $(VENV))/bin

.PHONY: demo oldest test lint schema validation benchmark clean

demo: $(VENV)/.installed
	rm -rf "$(DEMO)" && mkdir -p "$(DEMO)"
	cd "$(DEMO)" && "$(BIN)/contactsim" init
	cd "$(DEMO)" && "$(BIN)/contactsim" run case.yaml
	cd "$(DEMO)" && "$(BIN)/contactsim" sweep --speeds 20:140:2.5 --trains HSLM-A
	cd "$(DEMO)" && "$(BIN)/contactsim" plot case-sweep.h5

# The demo, a check and a report, on the oldest libraries that pyproject.toml allows. The starter's span fails the check.
oldest:
	rm -rf "$(OLDEST)/venv"
	$(OLDEST_PYTHON) -m venv "$(OLDEST)/venv"
	"$(OLDEST)/venv/bin/python" .ci/oldest.py > "$(OLDEST)/versions.txt"
	"$(OLDEST)/venv/bin/python" -m pip install -q -c "$(OLDEST)/versions.txt" -e ".[cluster]"
	touch "$(OLDEST)/venv/.installed"
	$(MAKE) demo VENV="$(OLDEST)/venv" DEMO="$(OLDEST)/demo"
	cd "$(OLDEST)/demo" && { ../venv/bin/contactsim check --line-speed 350km/h; [ $$? = 1 ]; }
	cd "$(OLDEST)/demo" && ../venv/bin/contactsim report case-check.h5
	cd "$(OLDEST)/demo" && ../venv/bin/contactsim report case.h5
	cd "$(OLDEST)/demo" && ../venv/bin/contactsim export case.h5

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
	page="$$("$(BIN)/python" -m tests.validation)" && printf '%s\n' "$$page" > docs/theory/validation.md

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
