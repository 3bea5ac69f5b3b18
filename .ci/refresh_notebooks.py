"""Runs the notebooks, or those that are named, and saves them with their pictures.

A notebook that names a data set which is downloaded is saved only if that set can be loaded. It would run without the
set too, but those are not the outputs that its readers should see.
"""

import os
import sys
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from srm_widgets import DataError
from srm_widgets.data import downloads

FOLDER = Path(__file__).parents[1] / "notebooks"
WIDGET = "application/vnd.jupyter.widget-view+json"


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    for name in downloads.SETS:
        if any(name in cell.source for cell in notebook.cells if cell.cell_type == "code"):
            downloads.fetch(name)
    with tempfile.TemporaryDirectory() as scratch:
        NotebookClient(notebook, store_widget_state=False, record_timing=False).execute(cwd=scratch)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            # A saved widget has no kernel behind it, so only its picture is kept.
            cell.outputs = [each for each in cell.outputs if WIDGET not in each.get("data", {})]
    notebook.metadata["language_info"] = {"name": "python"}
    nbformat.write(notebook, path)


if __name__ == "__main__":
    os.environ.setdefault("SRM_WIDGETS_OFFLINE", "1")
    # The kernels run in another folder, where a relative path would lead somewhere else.
    os.environ["SRM_WIDGETS_DATA"] = str(downloads.folder())
    left = []
    for each in (
        map(Path, sys.argv[1:]) if sys.argv[1:] else [*FOLDER.glob("*.ipynb"), *FOLDER.glob("solutions/*.ipynb")]
    ):
        print(each.name, flush=True)
        try:
            refresh(each)
        except DataError as error:
            left.append(f"{each.name} was left as it is. {error} Or run this with SRM_WIDGETS_OFFLINE=0.")
    sys.exit("\n".join(left) or None)
