"""The loader's ways in: upload, path, paste, the notebook's DataFrames and the named data sets."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any, Protocol, TypeAlias

import ipywidgets as w
import pandas as pd
from IPython.core.getipython import get_ipython

from srm_widgets._text import counted
from srm_widgets.data import catalogue, downloads
from srm_widgets.data.checks import DataError
from srm_widgets.data.records import Record
from srm_widgets.reading.address import is_address, without_secrets
from srm_widgets.reading.sheets.source import FORMATS, Source, downloaded, fetch, uploaded
from srm_widgets.widgets.parts.bare_widgets import Text
from srm_widgets.widgets.parts.choice import Choice
from srm_widgets.widgets.parts.controls import button, on_value, show, styled
from srm_widgets.widgets.parts.upload import Upload

Getter: TypeAlias = Callable[[], Source | Record]
_PATH_HINT = "From the notebook's folder. A name such as issues*.csv reads several files as one"
_ADDRESS_HINT = "Open your project's issues in GitHub, GitLab, Gitea, Forgejo or Jira, and paste the browser's address"


class Opener(Protocol):
    """Gets a source and reads it. `doing` is shown meanwhile, if that takes long."""

    def __call__(self, get: Getter, doing: str = ...) -> None: ...


class Sources(w.VBox):  # type: ignore[misc]
    """Calls `chosen` with a way to get the source. Getting it may take time, and may raise a DataError."""

    def __init__(self, chosen: Opener) -> None:
        self._chosen = chosen
        self._marked = ("", "")
        self.upload = Upload(FORMATS, lambda files: chosen(lambda: uploaded(files)), self._fail)
        self.path = Text(description="File path", placeholder="failures.xlsx", tooltip=_PATH_HINT)
        self.address = Text(description="Tracker's address", placeholder="https://…", tooltip=_ADDRESS_HINT)
        self.frames = Choice(label="DataFrame", hint="One of the notebook's DataFrames")
        self.bundled = Choice(label="Data sets", hint="Published failure records", placeholder="Choose…")
        self.bundled.offer([*_bundled(), *_downloads()])
        on_value(self.bundled, self._choose_set)
        on_value(self.frames, self._choose_frame)
        path_row = _row(self.path, "Load", "Read this file", self.load_path)
        self._address_row = _row(self.address, "Fetch", "Download this project's issues", self.load_address)
        super().__init__([self.upload, path_row, self._address_row, self.frames, styled(self.bundled, "datasets")])
        styled(self, "sources")
        self._shell: Any = get_ipython()
        if self._shell:
            self._shell.events.register("post_run_cell", self._list_frames)
        self._list_frames()

    def load_path(self) -> None:
        # Windows's "Copy as path" puts quotes around it.
        path = self.path.value.strip().strip('"')
        if path in catalogue.names(downloads=True) and not Path(path).exists():
            # A workbench that could not download a set opens with the set's name here, ready for another try.
            self._load_set(path)
        elif is_address(path):
            self.path.value, self.address.value = "", path
            self.load_address()
        elif path:
            self._chosen(lambda: fetch(Path(path)))
        else:
            self._fail(DataError("Type the path of a file first, such as failures.csv."))

    def load_address(self) -> None:
        address = self.address.value = without_secrets(self.address.value.strip())
        if address:
            self._chosen(lambda: downloaded(address), "Downloading")
        else:
            self._fail(DataError(f"{_ADDRESS_HINT} first."))

    def offer_address(self, wanted: bool) -> None:
        """A test log needs no box for an address. One that is typed as a path still works, and brings the box back."""
        show(self._address_row, wanted or self.address.value)

    def mark(self, source: Source | Record | None) -> None:
        """Shows in the two lists which of their entries is the source, if any is."""
        name = (source and source.name) or ""
        listed = isinstance(source, Record) and catalogue.is_data_set(source)
        frame = isinstance(source, Source) and isinstance(source.content, pd.DataFrame) and name in self._frames()
        self._marked = (name if listed else "", name if frame else "")
        self.bundled.value, self.frames.value = self._marked

    def _fail(self, error: DataError) -> None:
        def refuse() -> Source:
            raise error

        self._chosen(refuse)

    def _choose_set(self, name: str) -> None:
        if name and name != self._marked[0]:
            self._load_set(name)

    def _load_set(self, name: str) -> None:
        missing = name in downloads.SETS and not downloads.is_kept(name)
        self._chosen(lambda: catalogue.load(name), f"Downloading {name}" if missing else "Reading")

    def _choose_frame(self, name: str) -> None:
        if name and name != self._marked[1]:
            if (frame := self._frames().get(name)) is None:
                self._fail(DataError(f"The notebook no longer has a DataFrame called {name}. Choose another."))
            else:
                self._chosen(lambda: Source(frame.copy(), name))

    def _frames(self) -> dict[str, pd.DataFrame]:
        names = dict(self._shell.user_ns) if self._shell else {}
        return {name: value for name, value in names.items() if isinstance(value, pd.DataFrame) and name[0] != "_"}

    def _list_frames(self, *_: Any) -> None:
        if self.comm is None:
            self._shell.events.unregister("post_run_cell", self._list_frames)
            return
        frames = self._frames()
        self.frames.placeholder = "Choose…" if frames else "None in this notebook"
        self.frames.offer(
            ("In this notebook", name, f"{name} · {counted(len(frame), 'row')}", "") for name, frame in frames.items()
        )


def _row(box: Any, label: str, hint: str, load: Callable[[], None]) -> w.HBox:
    """Enter in the box does as its button does."""
    box.on_msg(lambda _, message, buffers: load() if message.get("event") == "submit" else None)
    return styled(w.HBox([box, button(label, hint, load)]), "path")


@functools.cache
def _bundled() -> tuple[tuple[str, str, str, str], ...]:
    sets = sorted(map(catalogue.load, catalogue.names()), key=lambda data: data.kind != "times")
    return tuple(
        (
            f"Failure {data.kind}",
            str(data.name),
            f"{data.name} · {counted(data.n_failures, 'failure')}",
            data.note or "",
        )
        for data in sets
    )


def _downloads() -> list[tuple[str, str, str, str]]:
    return [
        ("Downloaded on first use", name, f"{name} · {counted(each.failures, 'failure')} · download", each.description)
        for name, each in downloads.SETS.items()
    ]
