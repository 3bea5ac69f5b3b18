"""Drafts on disk. Each is a saved study, with a note beside it on where it was made and what was changed."""

import contextlib
import hashlib
import json
import secrets
import time
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from srm_widgets._files import write_whole
from srm_widgets.study.sources import SAVED_SUFFIX
from srm_widgets.study.state import State

_FOLDER = Path(".ipynb_checkpoints", "srm-drafts")


@dataclass
class Draft:
    """It belongs to one cell of one notebook."""

    notebook: Path
    cell: str | None
    start: str
    """The kind of widget, and what it was opened on."""
    name: str = ""
    changed: list[str] = field(default_factory=list)
    """The settings that were changed by hand. It is empty if the note has been lost."""
    saved_as: str | None = None
    """The file in which the same was saved, if any."""
    written: float = 0
    given: str | None = None
    """The digest of the source that the cell had read."""

    def __post_init__(self) -> None:
        self.name = self.name or f"{self._owner}-{secrets.token_hex(6)}"

    @property
    def path(self) -> Path:
        return self.notebook.parent / _FOLDER / f"{self.name}{SAVED_SUFFIX}"

    @property
    def _note(self) -> Path:
        return self.path.with_name(f"{self.name}.note")

    @property
    def _owner(self) -> str:
        """This begins the name, so that a draft which has lost its note is still known as this cell's."""
        return hashlib.sha256(f"{self.notebook.name} {self.cell}".encode(errors="replace")).hexdigest()[:8]

    def write(self, state: State) -> None:
        from srm_widgets.study import saved

        self.written = time.time()
        # The notebook's own folder is never made, since it may have been moved.
        for folder in (self.path.parents[1], self.path.parent):
            folder.mkdir(exist_ok=True)
        saved.save(state, self.path)
        write_whole(self._note, json.dumps(asdict(self) | {"notebook": self.notebook.name}).encode())

    def delete(self) -> None:
        for path in (self.path, self._note):
            with contextlib.suppress(OSError):
                path.unlink()

    def twin(self) -> str | None:
        """The file that it was saved as, if that still holds the same."""
        from srm_widgets.study import saved

        return self.saved_as if self.saved_as and saved.hold_the_same(self.path, Path(self.saved_as)) else None

    def earlier(self) -> list["Draft"]:
        """The drafts that this cell left on earlier runs, the newest first."""
        found = []
        for path in (self.notebook.parent / _FOLDER).glob(f"*{SAVED_SUFFIX}"):
            name = path.name.removesuffix(SAVED_SUFFIX)
            with contextlib.suppress(OSError):
                if other := _noted(self.notebook, path.with_name(f"{name}.note")):
                    found += [other] * self._inherits(other)
                elif name.rpartition("-")[0] in (self._owner, ""):
                    found.append(replace(self, name=name, changed=[], saved_as=None, written=path.stat().st_mtime))
        return sorted(found, key=lambda draft: -draft.written)

    def _inherits(self, other: "Draft") -> bool:
        """Whether the other draft is this cell's. Only the notebooks on disk can show that one has been renamed."""
        if (self.notebook, self.cell) == (other.notebook, other.cell):
            return True
        if self.cell == other.cell:
            # Copies of a notebook share their cells' ids.
            homes = _notebooks_with(other.cell, self.notebook.parent)
            renamed = other.notebook not in homes if other.cell else not other.notebook.exists()
            return renamed and (self.start == other.start or homes == [self.notebook])
        if (self.notebook, self.start) != (other.notebook, other.start):
            return False
        # Its own cell has been deleted, or the notebook is of an old format, whose cells get new ids at each opening.
        is_known = self.notebook.stat().st_mtime > other.written or None in _cell_ids(self.notebook)
        return is_known and not _notebooks_with(other.cell, self.notebook.parent)


def _noted(notebook: Path, path: Path) -> Draft | None:
    """The draft that a note describes, unless the note is missing or damaged."""
    try:
        note = json.loads(path.read_bytes())
        cell, saved_as, given = (note.get(name) and str(note[name]) for name in ("cell", "saved_as", "given"))
        changed, written = list(map(str, note["changed"])), min(1e11, float(note["written"]))
        home = notebook.with_name(note["notebook"])
        return Draft(home, cell, str(note["start"]), path.stem, changed, saved_as, written, given)
    except (OSError, ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError):
        return None


def _notebooks_with(cell: str | None, folder: Path) -> list[Path]:
    return [path for path in folder.glob("*.ipynb") if cell and cell in _cell_ids(path)]


def _cell_ids(notebook: Path) -> list[object]:
    try:
        return [cell.get("id") for cell in json.loads(notebook.read_bytes())["cells"]]
    except (OSError, ValueError, TypeError, LookupError, AttributeError, RecursionError):
        return []
