PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
BIOME := npx --yes @biomejs/biome@2.6.9

.PHONY: lab test binder lint notebooks pictures

lab: $(READY)
	cd notebooks && ../$(BIN)/srm-widgets lab $(ARGS)

test: $(READY)
	$(BIN)/python -m pytest --numprocesses=2 --dist=worksteal $(ARGS)

binder: $(READY)
	folder=$$(mktemp -d) && trap 'rm -rf "$$folder"' EXIT && .ci/replay_binder "$$folder" && \
	REPLAYED_BINDER="$$folder" $(BIN)/python -m pytest tests/browser/test_quick_start.py $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIOME) check --error-on-warnings

notebooks: $(READY)
	$(BIN)/python .ci/refresh_notebooks.py $(ARGS)

pictures: $(READY)
	$(BIN)/python .ci/make_pictures.py

# Even an editable install copies the JupyterLab plugin.
$(READY): pyproject.toml srm_widgets/labextension/package.json srm_widgets/labextension/static/remoteEntry.js
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.12 ...")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@
