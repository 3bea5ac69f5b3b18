"""Where the project stands, in a few plain lines and one chart."""

from functools import partial
from typing import Any

from srm_widgets.data.base import caption
from srm_widgets.data.observed import record_chart
from srm_widgets.data.records import Record
from srm_widgets.forecasting import assessment
from srm_widgets.forecasting.assessment import Assessment
from srm_widgets.forecasting.forecast import Forecast
from srm_widgets.study import results
from srm_widgets.study.forecasts import own_forecast
from srm_widgets.study.state import State
from srm_widgets.study.study import Study
from srm_widgets.widgets.decide.goal_picker import GoalPicker, HorizonEntry
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts import markup
from srm_widgets.widgets.parts.controls import ViewMenu, columns, show, styled
from srm_widgets.widgets.parts.drafts import running_cell
from srm_widgets.widgets.parts.late import late
from srm_widgets.widgets.parts.live_chart import LiveChart
from srm_widgets.widgets.parts.result_panel import ResultPanel


class OverviewPanel(ResultPanel):
    """The range of the faults left needs a dozen fits, so it follows the rest.

    The plot is drawn before the answer, and must not move when that comes. So the headline has its room from the
    start, and the cautions, whose length is not known, stand beside the plot.
    """

    def __init__(self, study: Study) -> None:
        super().__init__(study, "overview", "Forecasting")
        self._chart, self._lines = LiveChart(330), w.HTML()
        self._goal, self._horizon = GoalPicker(self._aim, self._dismiss), HorizonEntry(self._aim, self._dismiss)
        self._views = ViewMenu(self._refresh)
        self._questions = late(styled(w.VBox([self._goal, self._horizon]), "form"))
        layout = columns([self._lines, self._questions], [late(styled(w.HBox([self._views]), "bar")), self._chart])
        if running_cell() and (data := self._state.subject):
            self._start_with_record(data, layout)
        else:
            self._start(layout)

    def _arranged(self) -> tuple[Any, ...]:
        return styled(w.VBox([self._headline, *self._progress]), "lead"), self._body

    def _start_with_record(self, data: Record, layout: Any) -> None:
        """Lets the browser draw the failures so far while the first forecast is being worked out."""
        self._chart.draw(record_chart(data))
        for part in (self._questions, self._views):
            show(part, False)
        with self._computing.after_the_cell():
            self._start(layout)
        show(self._body.remove_class("srm-stale"), True)

    def _basis(self, state: State) -> tuple[object, ...]:
        return ()

    def _compute(self, state: State) -> Forecast:
        ahead = own_forecast(state)
        _ = ahead.track_record
        return ahead

    def _show(self, state: State, result: Forecast) -> None:
        view = results.assessed(state, result)
        sure = not (view.coming.caution or view.data.warnings)
        self._say(assessment.headline(view), f"{caption(view.data)}.", sure=sure)
        for part in (self._questions, self._views):
            show(part, True)
        self._goal.render(state, view.data)
        self._horizon.render(state, view.data)
        self._chart.draw(assessment.chart(view, self._views.offer(assessment.views(view))))
        meanwhile = f"{assessment.floor(view)} Trying the growth curves…"
        self._follow_up(partial(assessment.faults_left, view), partial(self._write, view), meanwhile)

    def _write(self, view: Assessment, faults: str) -> None:
        self._lines.value = markup.text(" ".join(view.cautions), "caution") + markup.facts(
            assessment.lines(view, faults)
        )
