"""Where the project stands, in a few plain lines and one chart."""

from typing import Any

from srm_widgets.data.base import caption
from srm_widgets.forecasting.assessment import Assessment
from srm_widgets.study.questions import Questions
from srm_widgets.study.state import State
from srm_widgets.study.study import Study
from srm_widgets.widgets.decide.goal_picker import GoalPicker, HorizonEntry
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts import markup
from srm_widgets.widgets.parts.controls import ViewMenu, columns, styled
from srm_widgets.widgets.parts.live_chart import LiveChart
from srm_widgets.widgets.parts.result_panel import ResultPanel


class OverviewPanel(ResultPanel):
    """The study's assessment. Its cautions, whose length is not known, stand beside the plot and not above it."""

    def __init__(self, study: Study) -> None:
        super().__init__(study, "overview", "Forecasting")
        self._chart, self._lines = LiveChart(330), w.HTML()
        self._goal, self._horizon = GoalPicker(self._aim, self._dismiss), HorizonEntry(self._aim, self._dismiss)
        self._views = ViewMenu(self._refresh)
        questions = styled(w.VBox([self._goal, self._horizon]), "form")
        self._start(columns([self._lines, questions], [styled(w.HBox([self._views]), "bar"), self._chart]))

    def _arranged(self) -> tuple[Any, ...]:
        """The headline always has the same room, so that the plot stays put when the answer changes."""
        return styled(w.VBox([self._headline, *self._progress]), "lead"), self._body

    def _compute(self, state: State) -> Assessment:
        view = Questions(state).assessment
        _ = view.forecast.track_record, view.remaining  # The slow parts, which no target or horizon changes.
        return view

    def _show(self, state: State, result: Assessment) -> None:
        view = Questions(state).assessment
        self._say(view.headline, f"{caption(view.data)}.", sure=view.is_sure)
        self._lines.value = markup.text(" ".join(view.cautions), "caution") + markup.facts(view.lines)
        self._goal.render(state, view.data)
        self._horizon.render(state, view.data)
        self._chart.draw(view.chart(self._views.offer(view.views)))
