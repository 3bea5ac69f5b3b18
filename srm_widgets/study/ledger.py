"""The files that a study has written and opened, so that it can tell its own from those that it must ask about."""

import hashlib
import os
import re
from pathlib import Path
from weakref import WeakKeyDictionary

import traitlets as t

from srm_widgets.data.records import Record
from srm_widgets.study.state import SAVED_SUFFIX, State

_LEDGERS: "WeakKeyDictionary[object, Ledger]" = WeakKeyDictionary()


class Ledger(t.HasTraits):
    """`saved` is the study's own file and the state that it holds, once it has been saved or opened."""

    saved: "t.Tuple" = t.Tuple()

    def __init__(self) -> None:
        super().__init__()
        self._files: dict[str, tuple[Record | None, bytes | None]] = {}

    def wrote(self, path: Path, state: State) -> None:
        """Notes what a file, such as a report, holds now."""
        self._files[os.path.realpath(path)] = state.data, _digest(path)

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
        """Whether the path is free, or still holds what this study last wrote there for these data."""
        data, digest = self._files.get(os.path.realpath(path), (None, None))
        ours = digest is not None and same_data(data, state.data) and digest == _digest(path)
        return ours or not os.path.lexists(path)

    def name_for(self, state: State) -> str:
        """The path, less its ending, of the study's own file while it is on the same subject; else the data's name."""
        if self.saved and _subject(self.saved[1]) == _subject(state):
            file = self.saved[0]
            shown = file.relative_to(Path.cwd()) if file.is_relative_to(Path.cwd()) else file
            return str(shown).removesuffix(SAVED_SUFFIX)
        name = re.sub(r"\.\w{2,5}(?=,|$)", "", _subject(state))
        return re.sub(r"[^\w-]+", "_", name)[:60].strip("_") or ("modules" if state.data is None else "study")


def ledger_of(study: object) -> Ledger:
    if study not in _LEDGERS:
        _LEDGERS[study] = Ledger()
    return _LEDGERS[study]


def same_data(one: Record | None, other: Record | None) -> bool:
    """Equal records may still be those of two projects."""
    return one is other or (one is not None and other is not None and one.name == other.name and one == other)


def _subject(state: State) -> str:
    return (state.data and state.data.name) or ""


def _digest(path: Path) -> bytes | None:
    try:
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").digest()
    except OSError:
        return None
