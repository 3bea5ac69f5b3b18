"""The loader's ways in: upload, path, paste, the notebook's DataFrames and the bundled data sets."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias

import ipywidgets as w
import pandas as pd
from IPython.core.getipython import get_ipython

from srm_widgets._text import counted
from srm_widgets.data import catalogue
from srm_widgets.data.checks import DataError
from srm_widgets.data.records import Record
from srm_widgets.reading.sheets.source import FORMATS, Source, fetch
from srm_widgets.widgets.parts.choice import Choice
from srm_widgets.widgets.parts.controls import button, on_value, styled
from srm_widgets.widgets.parts.upload import Upload

Getter: TypeAlias = Callable[[], Source | Record]
_PATH_HINT = "From the notebook's folder. A name such as issues*.csv reads several files as one"


class Sources(w.VBox):  # type: ignore[misc]
    """Calls `chosen` with a way to get the source. Getting it may take time, and may raise a DataError."""

    def __init__(self, chosen: Callable[[Getter], object]) -> None:
        self._chosen = chosen
        self._marked = ("", "")
        self.upload = Upload(FORMATS, lambda name, content: chosen(lambda: Source(content, name)), self._fail)
        self.path = w.Text(description="File path", placeholder="failures.xlsx", tooltip=_PATH_HINT)
        self.frames = Choice(label="DataFrame", hint="One of the notebook's DataFrames")
        self.bundled = Choice(label="Bundled data sets", hint="Published failure records", placeholder="Choose…")
        self.bundled.offer(_bundled())
        self.path.on_msg(self._path_event)
        on_value(self.bundled, self._choose_bundled)
        on_value(self.frames, self._choose_frame)
        path_row = styled(w.HBox([self.path, button("Load", "Read this file", self.load_path)]), "path")
        super().__init__([self.upload, path_row, self.frames, styled(self.bundled, "datasets")])
        styled(self, "sources")
        self._shell: Any = get_ipython()
        if self._shell:
            self._shell.events.register("post_run_cell", self._list_frames)
        self._list_frames()

    def load_path(self) -> None:
        # Windows's "Copy as path" puts quotes around it.
        if path := self.path.value.strip().strip('"'):
            self._chosen(lambda: fetch(Path(path)))
        else:
            self._fail(DataError("Type the path of a file first, such as failures.csv."))

    def mark(self, source: Source | Record | None) -> None:
        """Shows in the two lists which of their entries is the source, if any is."""
        name = (source and source.name) or ""
        bundled = isinstance(source, Record) and name in catalogue.names() and source == catalogue.load(name)
        frame = isinstance(source, Source) and isinstance(source.content, pd.DataFrame) and name in self._frames()
        self._marked = (name if bundled else "", name if frame else "")
        self.bundled.value, self.frames.value = self._marked

    def _path_event(self, _: object, message: dict[str, Any], buffers: object) -> None:
        if message.get("event") == "submit":
            self.load_path()

    def _fail(self, error: DataError) -> None:
        def refuse() -> Source:
            raise error

        self._chosen(refuse)

    def _choose_bundled(self, name: str) -> None:
        if name and name != self._marked[0]:
            self._chosen(lambda: catalogue.load(name))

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
