"""`DatasetLoader`: a bundled data set, or a file."""

import functools
from collections.abc import Iterator
from typing import Any

import ipywidgets as w

from srm_widgets._text import counted
from srm_widgets.data import datasets
from srm_widgets.data.checks import DataError
from srm_widgets.data.observed import record_chart
from srm_widgets.data.reader import read
from srm_widgets.data.record import Record
from srm_widgets.study.state import Source, State
from srm_widgets.study.study import Study
from srm_widgets.widgets import markup
from srm_widgets.widgets.base import StudyPanel
from srm_widgets.widgets.choice import Choice
from srm_widgets.widgets.live_chart import LiveChart
from srm_widgets.widgets.parts import button, on_value, show, styled

_FILE_HELP = "One column headed time (of each failure), gap (between failures) or count (per interval)."


class DatasetLoader(StudyPanel):
    """Gives a study its data. A load that fails leaves the study as it was."""

    def __init__(self, study: Study | Source | None = None) -> None:
        super().__init__(study, "loader")
        self._drawn: Record | None = None
        self._listed = ""
        """The bundled set that the study holds, if it holds one unchanged."""
        self._headline = w.HTML()
        self._list = styled(Choice(label="Bundled data sets", hint="Published failure records", rows=14), "datasets")
        self._list.offer(_bundled())
        self._path = w.Text(
            description="Or a CSV file", placeholder="failures.csv", tooltip="A path, from the notebook's folder"
        )
        self._about = w.HTML()
        self._chart = LiveChart(250)
        on_value(self._list, self._choose)
        self._path.on_msg(self._path_event)
        load = button("Load", "Read this file", self._load_path)
        file_help = w.HTML(markup.text(_FILE_HELP, "muted"))
        controls = w.VBox([self._list, styled(w.HBox([self._path, load]), "path"), file_help])
        preview = w.VBox([self._activity, self._about, self._chart])
        self._start(self._headline, styled(w.HBox([styled(controls, "controls"), styled(preview, "main")]), "columns"))

    def _choose(self, name: str) -> None:
        if name != self._listed:
            self._change(lambda state: state.updated({"data": datasets.load(name)}), "Loading")

    def _path_event(self, _: object, message: dict[str, Any], buffers: object) -> None:
        if message.get("event") == "submit":
            self._load_path()

    def _load_path(self) -> None:
        # Windows's "Copy as path" puts quotes around it.
        path = self._path.value.strip().strip('"')
        if path:
            self._change(lambda state: state.updated({"data": read(path)}), "Loading")
        else:
            self._activity.report(DataError("Type the path of a CSV file first, such as failures.csv."))

    def _refuse(self, source: Source | None, error: DataError) -> None:
        """Shows why a source could not be read, ready for another try."""
        self._path.value = "" if source is None or hasattr(source, "columns") else str(source)
        self._activity.report(error)

    def _render(self, state: State) -> None:
        data = state.data
        show(self._chart, data)
        if data is None:
            self._listed = self._about.value = ""
            self._headline.value = markup.text("Choose a bundled data set, or load a file of your own.", "headline")
        elif data is not self._drawn:
            self._listed = data.name if data.name in datasets.names() and data == datasets.load(data.name) else ""
            self._headline.value = markup.text(f"{data._caption()}.", "headline")
            credit = markup.text(f"Credit: {data.credit}" if data.credit else "", "muted")
            self._about.value = markup.text(data.note or "") + credit
            self._chart.draw(record_chart(data))
        self._drawn, self._list.value = data, self._listed


@functools.cache
def _bundled() -> tuple[tuple[str, str, str, str], ...]:
    def options() -> Iterator[tuple[str, str, str, str]]:
        for name in datasets.names():
            data = datasets.load(name)
            yield f"Failure {data.kind}", name, f"{name} · {counted(data.n_failures, 'failure')}", data.note or ""

    return tuple(options())
