"""Runs the notebooks, or those that are named, and saves them with their pictures."""

import sys
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient

FOLDER = Path(__file__).parents[1] / "notebooks"
WIDGET = "application/vnd.jupyter.widget-view+json"


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    with tempfile.TemporaryDirectory() as scratch:
        NotebookClient(notebook, store_widget_state=False, record_timing=False).execute(cwd=scratch)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            # A saved widget has no kernel behind it, so only its picture is kept.
            cell.outputs = [each for each in cell.outputs if WIDGET not in each.get("data", {})]
    notebook.metadata["language_info"] = {"name": "python"}
    nbformat.write(notebook, path)


if __name__ == "__main__":
    for each in (
        map(Path, sys.argv[1:]) if sys.argv[1:] else [*FOLDER.glob("*.ipynb"), *FOLDER.glob("solutions/*.ipynb")]
    ):
        print(each.name, flush=True)
        refresh(each)
