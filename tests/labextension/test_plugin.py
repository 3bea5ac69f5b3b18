"""The plugin's files, and the notebook that `srm-widgets lab FILE` writes."""

import hashlib
import json
from pathlib import Path

import nbformat
import pytest
from IPython.core.inputtransformer2 import TransformerManager

import srm_widgets as srm
from srm_widgets import cli, labextension
from srm_widgets.labextension.notebook import notebook_for

GAPS = "gap\n1\n3\n2\n9\n"


def test_the_address_of_the_script_changes_with_its_content():
    folder = Path(labextension.__file__).parent
    package = json.loads((folder / "package.json").read_bytes())
    digest = hashlib.sha256((folder / "static" / "remoteEntry.js").read_text("utf-8").encode()).hexdigest()[:12]
    assert package["jupyterlab"]["_build"]["load"] == f"static/remoteEntry.js?v={digest}"
    assert package["version"] == srm.__version__


@pytest.mark.parametrize(
    "name",
    ["ntds", "1,2,3", '"); oops("#.csv', "a\\b\n!c.csv", "x\u2028%y\x85.csv", "故障 😀.csv", "~$a.csv", "x" * 250],
)
def test_any_name_stays_text(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(srm, "Workbench", srm.Study)
    (tmp_path / name).write_text(GAPS)
    notebook = nbformat.read(notebook_for(tmp_path / name), as_version=4)
    nbformat.validate(notebook)
    names = {}
    exec(TransformerManager().transform_cell(notebook.cells[0].source), names)
    assert names["bench"].data.times.tolist() == [1, 4, 6, 15]


def test_a_file_gets_its_own_notebook_again_and_nobody_elses(tmp_path):
    (tmp_path / "log.ipynb").write_text("mine")
    first = notebook_for(tmp_path / "log.csv")
    edited = nbformat.read(first, as_version=4)
    edited.cells.append(nbformat.v4.new_markdown_cell("My notes"))
    nbformat.write(edited, first)
    assert notebook_for(tmp_path / "log.csv") == first == tmp_path / "log-2.ipynb"
    assert notebook_for(tmp_path / "log.srm.json").name == "log-3.ipynb"
    assert (tmp_path / "log.ipynb").read_text() == "mine"
    assert "My notes" in first.read_text()


@pytest.mark.parametrize(("folder", "root", "landing"), [("here/a b", "here", "a%20b/"), ("there", "there", "")])
def test_lab_on_a_file_copies_no_notebooks(folder, root, landing, tmp_path, monkeypatch, capsys):
    started = []
    for each in ("here", folder):
        (tmp_path / each).mkdir()
    monkeypatch.chdir(tmp_path / "here")
    monkeypatch.setattr(cli, "_start_lab", started.append)
    (tmp_path / folder / "log.csv").write_text(GAPS)
    assert cli.main(["lab", "gone.csv"]) == 1
    assert "There is no file 'gone.csv'" in capsys.readouterr().err
    assert cli.main(["lab", f"../{folder}/log.csv", "--port", "9"]) == 0
    assert list(tmp_path.rglob("*.ipynb")) == [tmp_path / folder / "log.ipynb"]
    landing = f"--LabApp.default_url=/lab/tree/{landing}log.ipynb"
    assert started == [[f"--ServerApp.root_dir={tmp_path / root}", landing, "--port", "9"]]
