# Run `make help` for the targets.
.DEFAULT_GOAL := help
.DELETE_ON_ERROR:
.PHONY: help setup figures series site wheel bench test lint refresh lab lock clean

PYTHON ?= python3

# An active conda environment is used if it has the tools. Otherwise .venv is built from the lock.
CONDA_READY := $(if $(CONDA_PREFIX),$(shell "$$CONDA_PREFIX/bin/python" -c \
	"import ipykernel, nbval, papermill" 2>/dev/null && echo yes))
ifeq ($(CONDA_READY),yes)
PY := "$$CONDA_PREFIX/bin/python"
ENV :=
else
PY := .venv/bin/python
ENV := .venv/installed
endif

# Use this checkout and this environment's kernel, whatever the user has configured.
export PYTHONPATH := $(CURDIR)
export JUPYTER_PREFER_ENV_PATH := 1
export IPYTHONDIR := $(CURDIR)/.ipython
unexport MPLBACKEND

# Users' values reach recipes through the environment, so neither make nor the shell expands them.
MAKEOVERRIDES :=
unexport ALPHA BETA FORMULA START DIGITS
export SINCSUM_ALPHA := $(or $(value ALPHA),1.5)
export SINCSUM_BETA := $(or $(value BETA),1.5)
export SINCSUM_FORMULA := $(value FORMULA)
export SINCSUM_START := $(or $(value START),0)
export SINCSUM_DIGITS := $(or $(value DIGITS),30)

# The notebooks are independent, so `make figures` runs two at a time.
ifeq ($(MAKECMDGOALS)$(filter -j%,$(MAKEFLAGS)),figures)
MAKEFLAGS += -j2
endif

PAPERMILL := $(PY) -m papermill --kernel python3 --no-progress-bar --log-level ERROR
SOURCES := $(wildcard sincsum/*.py sincsum/*/*.py)
NOTEBOOKS := $(wildcard notebooks/*.ipynb)

help: ## list the targets
	@awk -F ':.*## ' '/^[a-z]+:.*## / {printf "  make %-8s %s\n", $$1, $$2}' Makefile

setup: $(ENV) ## build the environment (the other targets do so when they need it)

.venv/installed: requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else \
		"sincsum needs Python 3.11 or later: make PYTHON=/path/to/python")'
	$(PYTHON) -m venv .venv
	$(PY) -m pip install --quiet --no-deps --requirement requirements.lock
	$(PY) -m pip install --quiet --no-deps --no-build-isolation --editable .
	@touch $@

# The notebooks write into build/paper. Only a finished run's files are copied to figures/.
STAGE := build/paper
PLOT = $(addprefix figures/$(1).,pdf png csv)
PAPER := $(call PLOT,figure1) $(call PLOT,figure2) $(call PLOT,figure3) \
	figures/table1.csv figures/table1.tex \
	$(call PLOT,chebyshev_coefficients) $(call PLOT,chebyshev_recurrence)

ifeq ($(value ALPHA)$(value BETA),)
figures: $(STAGE)/01_theory.ipynb $(PAPER) ## rebuild figures/; with ALPHA=1 or BETA=2, write under build/ instead
else
figures: OUT = build/alpha-$$SINCSUM_ALPHA-beta-$$SINCSUM_BETA
figures: $(ENV)
	@mkdir -p "$(OUT)"
	$(PAPERMILL) notebooks/03_figure2.ipynb "$(OUT)/03_figure2.ipynb" -r output_dir "$(OUT)" -p alpha "$$SINCSUM_ALPHA"
	$(PAPERMILL) notebooks/04_figure3.ipynb "$(OUT)/04_figure3.ipynb" -r output_dir "$(OUT)" -p beta "$$SINCSUM_BETA"
	@echo "Figures 2 and 3 are in $(OUT)"
endif

$(STAGE)/%.ipynb: notebooks/%.ipynb $(SOURCES) $(ENV)
	@mkdir -p $(@D)
	$(PAPERMILL) $< $@ $(if $(filter 01_%,$*),,-r output_dir $(@D))

$(call PLOT,figure1): $(STAGE)/02_figure1.ipynb
$(call PLOT,figure2): $(STAGE)/03_figure2.ipynb
$(call PLOT,figure3): $(STAGE)/04_figure3.ipynb
$(filter figures/table1%,$(PAPER)): $(STAGE)/05_table1.ipynb
$(filter figures/chebyshev%,$(PAPER)): $(STAGE)/06_chebyshev_degrees.ipynb
$(PAPER):
	@mkdir -p $(@D) && cp $(STAGE)/$(@F) $(STAGE)/$(@F).new && mv $(STAGE)/$(@F).new $@

# The command goes first, as it reports bad input without a traceback.
REPORT := build/series/10_your_series
series: $(ENV) ## report on FORMULA='(-1)^k/sqrt(k+1)'; also takes START and DIGITS
	@test -n "$$SINCSUM_FORMULA" || { echo "Usage: make series FORMULA='(-1)^k/(k+1)'" >&2; exit 2; }
	@said=$$($(PY) -m sincsum --start="$$SINCSUM_START" --digits="$$SINCSUM_DIGITS" \
		-- "$$SINCSUM_FORMULA" 2>&1) || test $$? = 1 || { printf '%s\n' "$$said" >&2; exit 2; }
	@mkdir -p $(dir $(REPORT))
	@$(PAPERMILL) notebooks/10_your_series.ipynb $(REPORT).ipynb --stdout-file $(REPORT).txt \
		-r formula "$$SINCSUM_FORMULA" -p start "$$SINCSUM_START" -p digits "$$SINCSUM_DIGITS"
	@cat $(REPORT).txt
	@echo "The report, with its plots, is $(REPORT).ipynb"

site: $(ENV) ## build the web site in build/site, and check its links
	rm -rf build/site build/doctrees
	$(PY) -m sphinx --quiet --fail-on-warning --conf-dir docs --doctree-dir build/doctrees . build/site
	$(PY) tools/check_site.py build/site

# The first install has the oldest mpmath that is allowed. The second is of the last commit.
wheel: $(ENV) ## build the wheel in dist/, and try it and a git install in new environments
	rm -rf dist
	$(PY) -m pip wheel --quiet --no-deps --no-build-isolation --wheel-dir dist .
	sh tools/check_install.sh $(PY) dist/*.whl mpmath==1.3.0
	test ! -e .git || sh tools/check_install.sh $(PY) \
		"git+$$($(PY) -c 'import pathlib; print(pathlib.Path.cwd().as_uri())')"

bench: $(ENV) ## compare speed and accuracy with mpmath, SciPy and PARI
	@PYTHONPATH=.:tests $(PY) tools/bench_speed.py
	@echo
	@PYTHONPATH=.:tests $(PY) tools/bench_accuracy.py

test: lint ## lint, then unit tests, nbval on every notebook and the check of figures/
	$(PY) -m pytest

lint: $(ENV) ## ruff and mypy
	$(PY) -m ruff check
	$(PY) -m ruff format --check
	$(PY) -m mypy

refresh: $(ENV) ## rerun the notebooks and overwrite their stored outputs
	$(PY) tools/refresh.py $(NOTEBOOKS)

lab: $(ENV) ## open the notebooks in JupyterLab
	$(PY) -m jupyterlab notebooks

# rfc3987-syntax is an optional validator that would add seconds to every start of papermill.
lock: ## update requirements.lock from pyproject.toml (needs uv)
	uv pip compile --quiet pyproject.toml --extra dev --universal --python-version 3.11 \
		--fork-strategy fewest --no-header --no-annotate --no-emit-package rfc3987-syntax \
		--output-file requirements.lock

clean: ## remove build products and caches; keeps figures/ and .venv
	rm -rf build dist .ipython output notebooks/output .hypothesis .mypy_cache .pytest_cache .ruff_cache
	find sincsum tests tools -name __pycache__ -prune -exec rm -rf {} +
