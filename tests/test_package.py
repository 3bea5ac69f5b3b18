"""The package as a whole: its import, its command, its wheel, its notebooks and its manual."""

import re
import subprocess
import sys
import zipfile
from pathlib import Path

import nbclient
import nbformat
import pytest

from srm_widgets import cli

ROOT = Path(__file__).parents[1]
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
EXAMPLE = re.compile(r"```python\n(.*?)```", re.DOTALL)
PAGES = [
    page for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))) if EXAMPLE.search(page.read_text("utf-8"))
]


def test_a_script_loads_no_widget_or_plotting_library():
    script = (
        "import sys, srm_widgets as srm; srm.Study('ntds', 'gamma').fit.intervals();"
        "print({'ipywidgets', 'bqplot', 'anywidget', 'matplotlib', 'scipy.stats'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_lab_copies_the_notebooks_and_overwrites_nothing(tmp_path, monkeypatch):
    started = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(cli, "_start_lab", started.append)
    assert cli.main(["lab", "--port=9"]) == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == [path.name for path in NOTEBOOKS]
    (tmp_path / "quick_start.ipynb").write_text("mine")
    cli.main(["lab"])
    assert (tmp_path / "quick_start.ipynb").read_text() == "mine"
    assert started == [["--port=9"], []]


def test_the_wheel_is_pure_and_holds_what_is_not_python(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    (wheel,) = tmp_path.glob("*-py3-none-any.whl")
    wanted = ["py.typed", "notebooks/quick_start.ipynb", "data/bundled/ntds.json", "widgets/static/widgets.css"]
    with zipfile.ZipFile(wheel) as archive:
        assert {f"srm_widgets/{name}" for name in wanted} <= set(archive.namelist())


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_runs_from_top_to_bottom_with_no_warning(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    nbclient.NotebookClient(notebook, store_widget_state=False).execute(cwd=tmp_path)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert not [output.text for output in outputs if output.get("name") == "stderr"]
    assert any("application/vnd.jupyter.widget-view+json" in output.get("data", {}) for output in outputs)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_examples_in_the_manual_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "example"}
    for example in EXAMPLE.findall(page.read_text("utf-8")):
        exec(example, names)
    assert "srm" in names
