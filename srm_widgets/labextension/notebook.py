"""The notebook that opens the workbench on a file. static/remoteEntry.js writes the same one, and runs its cell."""

import contextlib
import itertools
import json
import re
import secrets
from pathlib import Path


def notebook_for(file: Path) -> Path:
    """A notebook beside the file: the one that was made for it before, or else a new one under a name that is free."""
    stem = re.sub(r"[^\w-]+", "_", re.sub(r"(\.srm)?\.[^.]*$", "", file.name))[:60].strip("_") or "workbench"
    names = itertools.chain([stem], (f"{stem}-{count}" for count in itertools.count(2)))
    paths = (file.with_name(f"{name}.ipynb") for name in names)
    path = next(path for path in paths if not (path.exists() or path.is_symlink()) or _opens(path, file.name))
    try:
        with contextlib.suppress(FileExistsError), open(path, "x", encoding="utf-8") as new:
            json.dump(_notebook(file.name), new, indent=1)
    except OSError as error:
        cure = "Copy the file to a folder that you can write to."
        raise OSError(f"Cannot make a notebook beside {file.name!r}: {error.strerror}. {cure}") from None
    return path


def _code(name: str) -> str:
    # IPython takes some of these for the end of a line, even inside a string.
    literal = re.sub(
        "[\x7f-\x9f\u2028\u2029]", lambda odd: f"\\u{ord(odd[0]):04x}", json.dumps(name, ensure_ascii=False)
    )
    return f"from pathlib import Path\nimport srm_widgets as srm\n\nbench = srm.Workbench(Path({literal}))\nbench"


def _notebook(name: str) -> dict[str, object]:
    cell = {"cell_type": "code", "id": secrets.token_hex(8), "source": _code(name)}
    return {
        "cells": [cell | {"metadata": {}, "outputs": [], "execution_count": None}],
        "metadata": {
            "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
            "srm_widgets": {"file": name},
        },
        "nbformat": 4,
        "nbformat_minor": 5,
    }


def _opens(path: Path, name: str) -> bool:
    try:
        notebook = json.loads(path.read_bytes())
        sources = ["".join(cell["source"]) for cell in notebook["cells"]]
        return notebook["metadata"]["srm_widgets"]["file"] == name and _code(name) in sources
    except (OSError, ValueError, LookupError, TypeError):
        return False
