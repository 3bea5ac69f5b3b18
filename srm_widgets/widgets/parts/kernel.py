"""What a kernel knows of the notebook and the cell that it is running."""

import asyncio
import os
from pathlib import Path
from typing import Any

from IPython.core.getipython import get_ipython


def running_cell() -> str | None:
    """The id of the cell that is running, if a front end has sent one. Batch tools such as nbconvert send none."""
    shell: Any = get_ipython()
    request = getattr(shell, "parent_header", None) or {}
    cell: str | None = request.get("metadata", {}).get("cellId")
    return cell


def cell_loop() -> asyncio.AbstractEventLoop | None:
    """The event loop of such a cell, on which work can follow it."""
    try:
        return asyncio.get_running_loop() if running_cell() else None
    except RuntimeError:
        return None


def running_notebook() -> Path | None:
    """The notebook that this kernel serves; a stand-in if that is not known, and None outside a kernel."""
    shell: Any = get_ipython()
    if not hasattr(shell, "kernel"):
        return None
    named = Path(shell.user_ns.get("__vsc_ipynb_file__") or os.environ.get("JPY_SESSION_NAME") or "notebook")
    return named if named.is_absolute() and named.parent.is_dir() else Path.cwd() / named.name
