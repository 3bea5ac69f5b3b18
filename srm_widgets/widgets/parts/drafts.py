"""Drafts on disk. Each is a saved study, with a note beside it on where it was made and what was changed."""

import asyncio
import contextlib
import filecmp
import json
import os
import secrets
import time
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from IPython.core.getipython import get_ipython

from srm_widgets._files import write_whole
from srm_widgets.study.state import SAVED_SUFFIX, State

_FOLDER = Path(".ipynb_checkpoints", "srm-drafts")


@dataclass
class Draft:
    """`start` says what the widget was opened on. `saved_as` is the file in which the same was saved, if any."""

    notebook: Path
    cell: str | None
    start: str
    name: str = field(default_factory=lambda: secrets.token_hex(6))
    changed: list[str] = field(default_factory=list)
    saved_as: str | None = None
    written: float = 0

    @property
    def path(self) -> Path:
        return self.notebook.parent / _FOLDER / f"{self.name}{SAVED_SUFFIX}"

    @property
    def _note(self) -> Path:
        return self.path.with_name(f"{self.name}.note")

    def write(self, state: State) -> None:
        from srm_widgets.study import saved

        self.written = time.time()
        self.path.parent.mkdir(parents=True, exist_ok=True)
        write_whole(self.path, saved.dumps(state))
        write_whole(self._note, json.dumps(asdict(self) | {"notebook": self.notebook.name}).encode())

    def delete(self) -> None:
        for path in (self._note, self.path):
            with contextlib.suppress(OSError):
                path.unlink()

    def twin(self) -> str | None:
        """The file that it was saved as, if that still holds the same."""
        with contextlib.suppress(OSError):
            if self.saved_as and filecmp.cmp(self.path, self.saved_as, shallow=False):
                return self.saved_as
        return None

    def earlier(self) -> list["Draft"]:
        """The drafts that this widget left on earlier runs, the newest first."""
        found = [other for other in _drafts_beside(self.notebook) if self._follows(other)]
        return sorted(found, key=lambda draft: -draft.written)

    def _follows(self, other: "Draft") -> bool:
        """Its cell may have been edited or typed again since, or its notebook renamed."""
        agreeing = (self.cell == other.cell, self.start == other.start)
        return any(agreeing) if self.notebook == other.notebook else all(agreeing) and not other.notebook.exists()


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


def _drafts_beside(notebook: Path) -> Iterator[Draft]:
    for path in (notebook.parent / _FOLDER).glob("*.note"):
        # A note that is damaged must not keep the widget from opening.
        with contextlib.suppress(OSError, ValueError, TypeError, LookupError):
            note = json.loads(path.read_bytes())
            checked = {"written": float(note["written"]), "changed": list(map(str, note["changed"]))}
            yield Draft(**note | checked | {"name": path.stem, "notebook": notebook.with_name(note["notebook"])})
