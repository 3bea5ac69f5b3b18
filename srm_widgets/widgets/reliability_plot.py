"""`ReliabilityPlot`: the data, the fit on show, its band and the other models."""

from typing import Any

import ipywidgets as w
import traitlets as t

from srm_widgets._text import units
from srm_widgets.charts.chart import Zoom, checked_zoom
from srm_widgets.fitting.views import VIEWS, Scene, checked_view, usual_mission
from srm_widgets.study.state import Source, State
from srm_widgets.study.study import Study
from srm_widgets.widgets import markup
from srm_widgets.widgets.base import NO_DATA, StudyPanel
from srm_widgets.widgets.live_chart import LiveChart
from srm_widgets.widgets.parts import button, editable, on_value, show, styled, typed

_HEIGHT = 330


class ReliabilityPlot(StudyPanel):
    """The live plot of a study. Hover for values, drag to zoom, and double-click to see it all again.

    `view` is "cumulative", "intensity", "gaps", "reliability", "mission" or "remaining". Each plot has its own
    `view`, `log_y` and `zoom`, so one study can be seen in several ways at once.
    """

    view = t.Unicode("cumulative")
    log_y = t.Bool(False)
    zoom = t.Any(None, help="The lowest and highest x, then the lowest and highest y; None for the whole chart.")

    def __init__(self, study: Study | Source | None = None, view: str = "cumulative", *, log_y: bool = False) -> None:
        checked_view(view)
        super().__init__(study, "plot")
        self.view, self.log_y = view, log_y
        self._scene: Scene | None = None
        self._views = w.Dropdown(
            options=[(each.title, name) for name, each in VIEWS.items()], description="Show", tooltip="What to plot"
        )
        self._log = w.Checkbox(description="Log axis", indent=False, tooltip="Put the vertical axis on a log scale")
        self._mission = styled(
            w.Text(continuous_update=False, tooltip="How long the software must run without a failure"), "mission"
        )
        self._unzoom = button("Reset zoom", "Show the whole chart", lambda: self._set_zoom(None))
        self._hint = styled(w.HTML(markup.text("Drag on the plot to zoom", "muted")), "hint")
        self._chart = LiveChart(_HEIGHT, self._set_zoom)
        self._empty = w.HTML(markup.text(NO_DATA, "empty"))
        self._bar = styled(w.HBox([self._views, self._log, self._mission, self._hint, self._unzoom]), "bar")
        t.link((self, "view"), (self._views, "value"))
        t.link((self, "log_y"), (self._log, "value"))
        on_value(self._mission, self._type_mission)
        self.observe(self._look_changed, ["view", "log_y", "zoom"])
        self._start(self._bar, self._activity, self._chart, self._empty)

    @t.validate("view")
    def _check_view(self, proposal: Any) -> str:
        return checked_view(proposal.value)

    @t.validate("zoom")
    def _check_zoom(self, proposal: Any) -> Zoom | None:
        return checked_zoom(proposal.value)

    def _set_zoom(self, zoom: Zoom | None) -> None:
        self.zoom = zoom

    def _look_changed(self, change: Any) -> None:
        if change.name != "zoom":
            self.zoom = None
        self._refresh()

    def _mission_text(self) -> str:
        state = self._state
        return editable(state.mission or usual_mission(state.data)) if state.data else ""

    def _type_mission(self, entry: str) -> None:
        if entry != self._mission_text():
            self._change(lambda state: state.updated({"mission": typed(entry) if entry.strip() else None}))

    def _render(self, state: State) -> None:
        for part in (self._bar, self._chart):
            show(part, state.fit)
        show(self._empty, not state.fit)
        if state.fit is None or state.best_fit is None:
            self._scene = None
            return
        if self.zoom and self._scene and self._scene.best.data is not state.data:
            self.zoom = None
        scene = Scene(state.best_fit, state.overlay_fits, self.view, state.mission, self.log_y, self.zoom)
        if self._scene is None or scene != self._scene:
            self._scene = scene
        self._chart.draw(self._scene.chart(state.fit))
        self._mission.description = f"Mission ({units(state.fit.data.unit)})"
        self._mission.value = self._mission_text()
        show(self._mission, self.view == "reliability")
        show(self._unzoom, self.zoom)
        show(self._hint, not self.zoom and self.view != "reliability")
