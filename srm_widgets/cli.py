"""The `srm-widgets` command."""

import argparse
import os
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

from srm_widgets import __version__

_FIRST_NOTEBOOK = "quick_start.ipynb"


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs the command, and gives its exit status."""
    parser = argparse.ArgumentParser(prog="srm-widgets", description="Software reliability modelling inside Jupyter.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    about = "copy the notebooks into this folder, overwriting nothing, and open JupyterLab"
    commands.add_parser("lab", help=about, description=f"{about}; any other option goes to JupyterLab")
    _, lab_options = parser.parse_known_args(arguments)
    try:
        copied = _copy_notebooks(Path.cwd())
    except OSError as error:
        print(f"srm-widgets: cannot copy the notebooks here ({error}). Use a folder you can write to.", file=sys.stderr)
        return 1
    if copied:
        print(f"Copied into this folder: {', '.join(copied)}", flush=True)
    _start_lab(lab_options)
    return 0


def _copy_notebooks(folder: Path) -> list[str]:
    package = Path(__file__).parent
    # A wheel holds the notebooks inside the package; a checkout, beside it.
    source = package / "notebooks" if (package / "notebooks").is_dir() else package.parent / "notebooks"
    new = [notebook for notebook in sorted(source.glob("*.ipynb")) if not os.path.lexists(folder / notebook.name)]
    for notebook in new:
        shutil.copyfile(notebook, folder / notebook.name)
    return [notebook.name for notebook in new]


def _start_lab(options: list[str]) -> None:
    from jupyterlab.labapp import LabApp

    # Jupyter stops at once under root unless told otherwise, and in a container there is often no other user.
    as_root = ["--allow-root"] if sys.platform != "win32" and os.geteuid() == 0 else []
    # The address that Lab prints then leads to the notebook too, not only the one that it opens in a browser.
    landing = f"--LabApp.default_url=/lab/tree/{_FIRST_NOTEBOOK}"
    LabApp.launch_instance(argv=[landing, *as_root, *options])  # type: ignore[no-untyped-call]
