"""The package as a whole: its import, its command, its wheel, its notebooks and its manual."""

import graphlib
import re
import subprocess
import sys
import textwrap
import zipfile
from pathlib import Path

import grimp
import nbclient
import nbformat
import pytest
from packaging.requirements import Requirement

import srm_widgets as srm
from srm_widgets import cli

ROOT = Path(__file__).parents[1]
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb")) + sorted((ROOT / "notebooks").glob("[!.]*/*.ipynb"))
EXAMPLE = re.compile(r"```python\n(.*?)```", re.DOTALL)
PAGES = [
    page for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))) if EXAMPLE.search(page.read_text("utf-8"))
]


def test_a_script_loads_no_widget_or_plotting_library():
    script = (
        "import sys, srm_widgets as srm; srm.Study('ntds', 'gamma').fit.intervals();"
        "print({'ipywidgets', 'bqplot', 'anywidget', 'matplotlib', 'scipy.stats'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_no_files_import_each_other_in_a_circle():
    # This counts imports inside functions and under TYPE_CHECKING. The top level only lists the public names.
    graph = grimp.build_graph("srm_widgets", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules - {"srm_widgets"}}
    assert set(graphlib.TopologicalSorter(imports).static_order()) >= imports.keys()


def test_lab_copies_the_notebooks_and_overwrites_nothing(tmp_path, monkeypatch):
    started = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(cli, "_start_lab", started.append)
    assert cli.main(["lab", "--port=9"]) == 0
    assert {path.relative_to(tmp_path) for path in tmp_path.rglob("*.*")} == {
        path.relative_to(ROOT / "notebooks") for path in NOTEBOOKS
    }
    (tmp_path / "quick_start.ipynb").write_text("mine")
    cli.main(["lab"])
    assert (tmp_path / "quick_start.ipynb").read_text() == "mine"
    assert started == [["--port=9"], []]


def test_the_wheel_is_pure_and_holds_what_is_not_python(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    (wheel,) = tmp_path.glob("*-py3-none-any.whl")
    wanted = [
        "py.typed",
        "__init__.pyi",
        "notebooks/quick_start.ipynb",
        "data/bundled/ntds.json",
        "widgets/parts/widgets.css",
    ]
    with zipfile.ZipFile(wheel) as archive:
        assert {f"srm_widgets/{name}" for name in wanted} <= set(archive.namelist())
        shared = {name.partition("/share/jupyter/")[2] for name in archive.namelist()} - {""}
        assert shared == {f"labextensions/srm-widgets/{name}" for name in ("package.json", "static/remoteEntry.js")}
        (metadata,) = (archive.read(name).decode() for name in archive.namelist() if name.endswith("/METADATA"))
    assert "Provides-Extra: launcher" in metadata
    needs = [Requirement(line) for line in re.findall("Requires-Dist: (.*)", metadata)]
    for platform, wanted in (("emscripten", False), ("win32", True)):
        asked = [need.name for need in needs if not need.marker or need.marker.evaluate({"sys_platform": platform})]
        assert ("jupyterlab" in asked) == ("ipykernel" in asked) == wanted
    for platform, wanted in (("emscripten", True), ("linux", False)):
        (calamine,) = (
            need for need in needs if "calamine" in need.name and need.marker.evaluate({"sys_platform": platform})
        )
        assert ("0.6.2" in calamine.specifier) == wanted
    (kernels,) = (need.specifier for need in needs if need.name == "ipykernel")
    assert list(kernels.filter(["6.31.0", "7.0.0", "7.0.1", "7.1.0"])) == ["6.31.0", "7.1.0"]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_notebook_runs_from_top_to_bottom_with_no_warning(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    if path.parent.name != "exercises":
        assert any(
            "image/png" in output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])
        )
    nbclient.NotebookClient(notebook, store_widget_state=False).execute(cwd=tmp_path)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert not [output.text for output in outputs if output.get("name") == "stderr"]
    assert any("application/vnd.jupyter.widget-view+json" in output.get("data", {}) for output in outputs)
    if path.parent.name == "solutions":
        marks = [
            output.data["text/plain"] for output in outputs if " right" in output.get("data", {}).get("text/plain", "")
        ]
        assert marks
        assert not [text for text in marks if "Not " in text]


def test_chang_and_leus_notebook_is_saved_with_the_real_data_and_not_refreshed_without_them(tmp_path):
    saved = (ROOT / "notebooks" / "chang_leu.ipynb").read_text("utf-8")
    outputs = str([cell.get("outputs") for cell in nbformat.reads(saved, as_version=4).cells])
    assert "computed on musa_evolving" in outputs
    assert "0.1963" in outputs
    (copy := tmp_path / "chang_leu.ipynb").write_text(saved, "utf-8")
    run = subprocess.run([sys.executable, ROOT / ".ci" / "refresh_notebooks.py", copy], capture_output=True, text=True)
    assert (run.returncode, copy.read_text("utf-8")) == (1, saved)
    assert "chang_leu.ipynb was left as it is" in run.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_examples_in_the_manual_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "example"}
    for example in EXAMPLE.findall(page.read_text("utf-8")):
        exec(example, names)
    assert "srm" in names


def test_every_link_in_the_manual_leads_somewhere():
    for page in (ROOT / "README.md", *ROOT.glob("docs/**/*.md")):
        for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / path if path else page
            assert target.is_file(), (page, path)
            if anchor:
                headings = re.findall("^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
                assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings], page


def test_the_magic_takes_a_variable_a_path_or_a_name_and_evaluates_nothing(tmp_path):
    srm.Study("tohma").save(tmp_path / "my study.srm.json")
    script = """
        ip = get_ipython(); ip.run_line_magic("load_ext", "srm_widgets")
        import srm_widgets as srm; log = srm.FailureTimes([1, 2, 9])
        lines = ["log", "ntds", "my study.srm.json", "{log}", ""]
        opened = [ip.run_line_magic("srm", line).study.data for line in lines]
        print([data and data.n_failures for data in opened])
    """
    command = [sys.executable, "-m", "IPython", "--ipython-dir", tmp_path, "-c", textwrap.dedent(script)]
    assert "[3, 34, 481, None, None]" in subprocess.check_output(command, cwd=tmp_path, text=True)
