"""The files that a study has written and opened, so that it can tell its own from those that it must ask about."""

import os
import re
from pathlib import Path
from weakref import WeakKeyDictionary

import traitlets as t

from srm_widgets._files import checksum
from srm_widgets.data.continuation import same_project
from srm_widgets.data.records import Record
from srm_widgets.study.sources import SAVED_SUFFIX
from srm_widgets.study.state import State

_LEDGERS: "WeakKeyDictionary[object, Ledger]" = WeakKeyDictionary()


class Ledger(t.HasTraits):
    """`saved` is the study's own file and the state that it holds, once it has been saved or opened."""

    saved: "t.Tuple" = t.Tuple()

    def __init__(self) -> None:
        super().__init__()
        self._files: dict[str, tuple[Record | None, str]] = {}

    def wrote(self, path: Path, state: State) -> None:
        """Notes what a file, such as a report, holds now."""
        self._files[os.path.realpath(path)] = state.data, checksum(path)

    def saved_as(self, path: str | os.PathLike[str], state: State) -> None:
        """Notes that the state was just saved in this file, or opened from it."""
        file = Path(os.path.abspath(os.path.expanduser(path)))
        self.wrote(file, state)
        self.saved = file, state

    def forget(self) -> None:
        """Another study has taken this one's place."""
        self._files.clear()
        self.saved = ()

    def may_replace(self, path: Path, state: State) -> bool:
        """Whether the path is free, or still holds what this study last wrote there for this project."""
        data, digest = self._files.get(os.path.realpath(path), (None, ""))
        ours = bool(digest) and digest == checksum(path) and same_project(data, state.data)
        return ours or not os.path.lexists(path)

    def changed_file(self) -> Path | None:
        """The study's own file, if something else has written to it since."""
        file = self.saved[0] if self.saved else None
        _, digest = self._files.get(os.path.realpath(file or ""), (None, ""))
        return file if file and checksum(file) not in ("", digest) else None

    def name_for(self, state: State) -> str:
        """The path, less its ending, of the study's own file while it is on the same project; else the data's name."""
        if self.saved and same_project(self.saved[1].data, state.data):
            file = self.saved[0]
            shown = file.relative_to(Path.cwd()) if file.is_relative_to(Path.cwd()) else file
            return str(shown).removesuffix(SAVED_SUFFIX)
        name = re.sub(r"\.\w{2,5}(?=,|$)", "", (state.data and state.data.name) or "")
        return re.sub(r"[^\w-]+", "_", name)[:60].strip("_") or ("modules" if state.data is None else "study")


def ledger_of(study: object) -> Ledger:
    if study not in _LEDGERS:
        _LEDGERS[study] = Ledger()
    return _LEDGERS[study]
