"""The forecast page of the Decide tab: questions on the left, answers and charts on the right."""

from dataclasses import replace
from functools import partial

from srm_widgets._text import one_unit, units
from srm_widgets.data import speech
from srm_widgets.fitting.views import usual_mission
from srm_widgets.forecasting.answers import caution_on
from srm_widgets.forecasting.forecast import Forecast, future_of
from srm_widgets.forecasting.wording import basis
from srm_widgets.study import decisions
from srm_widgets.study.questions import Questions
from srm_widgets.study.state import State
from srm_widgets.study.study import Study
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts import markup
from srm_widgets.widgets.parts.controls import Entry, Fold, ViewMenu, columns, offer, on_value, styled
from srm_widgets.widgets.parts.download import csv_button
from srm_widgets.widgets.parts.live_chart import LiveChart
from srm_widgets.widgets.parts.result_panel import ResultPanel
from srm_widgets.widgets.parts.time_entry import TimeEntry

# Each question's label, which is filled in with the unit, and its tooltip.
_QUESTIONS = {
    "failures": ("Time until this many failures", "The number of failures to wait for"),
    "test_cost": ("Cost of testing per {unit}", "What one more unit of test time costs"),
    "failure_cost": ("Cost of a field failure", "What a failure costs in the field, beyond what it costs in test"),
    "lifetime": ("Use in the field ({units})", "How much the software will be used, as test time"),
}


class ForecastPanel(ResultPanel):
    def __init__(self, study: Study) -> None:
        super().__init__(study, "forecast", "Forecasting")
        self._source = w.Dropdown(
            description="From", tooltip="The forecast that needs no model, or the Fit tab's model"
        )
        self._entries = {
            name: (TimeEntry if name == "lifetime" else Entry)("", hint, partial(self._aim, name), self._dismiss)
            for name, (_, hint) in _QUESTIONS.items()
        }
        self._mission = TimeEntry(
            "",
            "How long the software must run without a failure",
            lambda typed: self._change(lambda state: state.updated({"mission": typed()})),
            self._dismiss,
        )
        self._fixes = w.Checkbox(
            description="Fixing goes on in the field",
            tooltip="If not, the rate stays where testing left it",
            indent=False,
        )
        self._views, self._chart = ViewMenu(self._refresh), LiveChart(270)
        self._answers, self._weights = styled(w.HTML(), "answers"), w.HTML()
        on_value(self._source, self._choose_source)
        on_value(self._fixes, self._choose_fixes)
        failures, *costs = self._entries.values()
        for entry in costs:
            entry.blank = "type one"
        weights = w.VBox([self._weights, csv_button("weights", lambda: self._result.weights.to_frame())])
        folds = (
            Fold("Release at least cost", w.VBox([*costs, self._fixes])),
            Fold("What the forecast rests on", weights),
        )
        questions = w.VBox([self._source, self._mission, failures, *folds])
        self._start(columns([styled(questions, "form")], [self._answers, self._views, self._chart]))

    def _basis(self, state: State) -> tuple[object, ...]:
        return (state.fit,) if Questions(state).by_model else ()

    def _compute(self, state: State) -> Forecast:
        return Questions(state).forecast

    def _choose_source(self, source: str | None) -> None:
        if source and source != (self._state.targets.source or "forecast"):
            self._aim("source", lambda: source)

    def _choose_fixes(self, fixes: bool) -> None:
        if fixes != self._state.targets.field_fixes:
            self._aim("field", lambda: None if fixes else "no_fixes")

    def _show(self, state: State, result: Forecast) -> None:
        data, asked = result.data, Questions(state, result)
        first, *others = answers = asked.forecast_answers
        remarks = f"{speech.subject(data)}.", basis(future_of(result))
        self._say(first.sentence, *remarks, caution=caution_on(answers), sure=first.is_sure)
        self._answers.value = "".join(markup.text(answer.words) for answer in others)
        self._weights.value = markup.table(
            ["Shape of the trend", "Weight"], [(str(name), f"{share:.0%}") for name, share in result.weights.items()]
        )

        sources = [("The forecast, with no model", "forecast"), (f"{state.model.title} alone", "model")]
        offer(self._source, sources, state.targets.source or "forecast")
        self._fixes.value = state.targets.field_fixes
        self._mission.data = self._entries["lifetime"].data = data
        defaults = {"failures": 1, "lifetime": data.end}
        for name, entry in self._entries.items():
            entry.description = _QUESTIONS[name][0].format(units=units(data.unit), unit=one_unit(data.unit))
            entry.display(state.targets.get(name), defaults.get(name))
        self._mission.description = f"Mission ({units(data.unit)})"
        self._mission.display(state.mission, usual_mission(data))

        chart = decisions.chart(asked, view := self._views.offer(decisions.forecast_views(asked)))
        self._chart.draw(replace(chart, notes=()) if view == "track" else chart)
