"""`ReliabilityPlot`: the data, the fit on show, its band and the other models."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import traitlets as t

from srm_widgets._text import units
from srm_widgets.analysis import backtest_charts
from srm_widgets.analysis.backtest_charts import BACKTEST_VIEWS
from srm_widgets.analysis.worst_case import worst_case
from srm_widgets.charts.chart import Chart, Zoom, checked_zoom
from srm_widgets.fitting import summary, wording
from srm_widgets.fitting.papers.shanthikumar import whole_number
from srm_widgets.fitting.views import VIEWS, Scene, usual_mission, view_titles
from srm_widgets.study import views
from srm_widgets.study.sources import Source
from srm_widgets.study.state import State
from srm_widgets.study.study import Study
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts import markup
from srm_widgets.widgets.parts.activity import Activity
from srm_widgets.widgets.parts.controls import Entry, Typed, button, offer, on_value, show, styled
from srm_widgets.widgets.parts.live_chart import LiveChart
from srm_widgets.widgets.parts.panel import NO_DATA, StudyPanel
from srm_widgets.widgets.parts.time_entry import TimeEntry


class ReliabilityPlot(StudyPanel):
    """A live plot of a study's data, its fitted curve with a confidence band, and its overlaid models.

    Hover to read values, drag a box to zoom, and double-click to see it all again. With the
    plot in focus, the left and right arrow keys read values, + and - zoom, the up and down
    arrow keys pan, and Esc shows it all. Each plot has its own view, scale and zoom, so
    several plots can show one study in different ways.

    At most 1,000 points or 300 steps are drawn, but all of the data are fitted. The band
    always belongs to the best fit, even while you set the curve by hand.

    Parameters
    ----------
    study : Study, record, DataFrame, path or str, optional
        The study to show and change. Given failure data, a path or a data set's name, the
        widget makes a study of its own. By default it makes an empty one.
    view : str, default "cumulative"
        What to plot.

        - "cumulative": the expected failures, over the running total that was observed.
        - "intensity": the failure intensity, over the observed rate in each interval, or in
          each run of about √n of the n failures.
        - "gaps": one divided by the intensity, over each observed gap, or each interval's
          mean gap.
        - "reliability": the chance of no failure in the study's `mission`, by the time at
          which the mission starts. The data show the same chance at each period's observed
          rate.
        - "mission": the chance of no failure from now on, by the mission's length. The data
          show the same chance at the last period's observed rate.
        - "remaining": the faults left, over the model's total less the failures seen.
        - "predictions", "u_plot", "y_plot" and "prequential_ratio": a backtest of the model
          and its overlays. It takes any locked parameters as known, and a note says so.

        Some models have further views. Shanthikumar's have "fault_distribution",
        "time_to_k" and "next_failure". The hyper-geometric ones have "theta", "removal",
        "introduced" and "next_instance". Chang and Leu's have "filtered", "no_fault" and
        "size". The enhanced NHPP has "coverage", and the models of effort have "effort".
    log_y : bool, default False
        Whether the vertical axis has a logarithmic scale.

    Attributes
    ----------
    study : Study
        The study that the widget shows. Every widget on the same study follows each change
        to it.
    view : str
        The view on show. Set it to show another.
    log_y : bool
        Whether the vertical axis has a logarithmic scale. You can set it.
    zoom : tuple of four floats, or None
        The lowest and highest x on show, then the lowest and highest y. None shows the
        whole chart.
    faults_left : int or None
        The number of faults, k, that the view "time_to_k" counts down to. None picks one
        that is likely to be reached.

    Examples
    --------
    >>> plot = srm.ReliabilityPlot("ntds", view="intensity", log_y=True)
    >>> plot.view = "remaining"
    """

    view = t.Unicode("cumulative")
    log_y = t.Bool(False)
    zoom = t.Any(None, help="The lowest and highest x, then the lowest and highest y; None for the whole chart.")
    faults_left = t.Any(None, help='The k of the view "time_to_k"; None for one that is likely to be reached.')

    _height = 330

    def __init__(self, study: Study | Source | None = None, view: str = "cumulative", *, log_y: bool = False) -> None:
        super().__init__(study, "plot")
        self.view, self.log_y = view, log_y
        self._scene: Scene | None = None
        self._subject = self._state.subject
        self._backtests = views.Backtests()
        self._backtesting = Activity(lambda: self.set_trait("view", "cumulative"))
        self._views = w.Dropdown(description="Show", tooltip="What to plot")
        self._log = w.Checkbox(description="Log axis", indent=False, tooltip="Put the vertical axis on a log scale")
        self._mission = TimeEntry(
            "Mission", "How long the software must run without a failure", self._type_mission, self._dismiss
        )
        self._k = Entry("Faults left", "The number of faults, k, to get down to", self._type_k, self._dismiss)
        self._worst = Entry(
            "Worst case for", "Faults at the start, for Bishop and Bloomfield's bound", self._type_worst, self._dismiss
        )
        self._per_fix = Entry(
            "Failures per fix", "How often a fault fails before it is fixed", self._type_per_fix, self._dismiss
        )
        self._worst.blank, self._k.blank = "faults", "auto"
        self._unzoom = button("Reset zoom", "Show the whole chart", lambda: self._set_zoom(None))
        self._hint = styled(w.HTML(markup.text("Drag on the plot to zoom", "muted")), "hint")
        self._chart = LiveChart(self._height, self._set_zoom)
        self._empty = w.HTML(markup.text(NO_DATA, "empty"))
        entries = [self._mission, self._k, self._worst, self._per_fix]
        self._bar = styled(w.HBox([self._views, self._log, *entries, self._hint, self._unzoom]), "bar")
        on_value(self._views, lambda view: view and self.set_trait("view", view))
        t.link((self, "log_y"), (self._log, "value"))
        self.observe(self._look_changed, ["view", "log_y", "zoom", "faults_left"])
        self._start(self._bar, self._activity, self._backtesting, self._chart, self._empty)

    @t.validate("view")
    def _check_view(self, proposal: Any) -> str:
        return views.checked_view(proposal.value, self._state)

    @t.validate("zoom")
    def _check_zoom(self, proposal: Any) -> Zoom | None:
        return checked_zoom(proposal.value)

    @t.validate("faults_left")
    def _check_faults_left(self, proposal: Any) -> int | None:
        return None if proposal.value is None else whole_number(proposal.value, "k")

    def _in_words(self) -> str:
        shown = self._state.fit and self._state.shown
        return "\n".join([summary.headline(shown), *wording.cautions(shown)]) if shown else ""

    def _set_zoom(self, zoom: Zoom | None) -> None:
        self.zoom = zoom

    def _look_changed(self, change: Any) -> None:
        if change.name != "zoom":
            self.zoom = None
        self._refresh()

    def _type_mission(self, typed: Typed) -> None:
        self._change(lambda state: state.updated({"mission": typed()}))

    def _type_k(self, typed: Typed) -> None:
        self._activity.run("Drawing", typed, lambda k: self.set_trait("faults_left", k))

    def _type_worst(self, typed: Typed) -> None:
        per_fix = self._state.worst_case.failures_per_fix if self._state.worst_case else 1
        self._change(
            lambda state: state.updated({"worst_case": None if (n := typed()) is None else worst_case(n, per_fix)})
        )

    def _type_per_fix(self, typed: Typed) -> None:
        if bound := self._state.worst_case:
            self._change(lambda state: state.updated({"worst_case": worst_case(bound.faults, typed() or 1)}))

    def _render(self, state: State) -> None:
        for part in (self._bar, self._chart):
            show(part, state.fit)
        show(self._empty, not state.fit)
        if state.fit is None or state.best_fit is None:
            self._scene = None
            return
        titles, new_data, self._subject = views.titles(state), state.subject is not self._subject, state.subject
        # Either change calls this method again.
        if self.view not in titles:
            self.view = "cumulative"
        elif new_data and self.zoom:
            self.zoom = None
        else:
            offer(self._views, [(title, name) for name, title in titles.items()], self.view)
            self._render_entries(state)
            self._draw(state)

    def _render_entries(self, state: State) -> None:
        data, bound = state.shown.data, state.worst_case
        self._mission.data, self._mission.description = data, f"Mission ({units(data.unit)})"
        self._mission.display(state.mission, usual_mission(data))
        self._k.display(self.faults_left)
        self._worst.display(bound.faults if bound else None)
        self._per_fix.display(bound.failures_per_fix if bound else None)
        entries = {self._mission: "reliability", self._k: "time_to_k", self._worst: "intensity"}
        for entry, view in entries.items():
            show(entry, self.view == view)
        show(self._per_fix, bound and self.view == "intensity")
        show(self._unzoom, self.zoom)
        show(
            self._hint,
            not self.zoom and self.view not in entries.values() and view_titles(state.model).keys() == VIEWS.keys(),
        )

    def _draw(self, state: State) -> None:
        view = self.view
        if view in BACKTEST_VIEWS:

            def chart() -> Chart:
                main, *others = self._backtests.of(state, view)
                drawn = backtest_charts.chart(view, main, others)
                notes = tuple(filter(None, [views.lock_note(state), *drawn.notes]))
                return replace(drawn, notes=notes).seen(self.log_y, self.zoom)

            self._backtesting.run("Backtesting", chart, self._chart.draw)
            return
        self._backtesting.clear()
        looks = (view, state.mission, self.log_y, self.zoom, state.worst_case, self.faults_left)
        if (scene := state.scene(*looks)) != self._scene:
            self._scene = scene
        self._chart.draw((self._scene or scene).chart(state.shown))
