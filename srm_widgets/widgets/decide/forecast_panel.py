"""The forecast page of the Decide tab: questions on the left, answers and charts on the right."""

import re
from dataclasses import replace
from functools import partial

from srm_widgets._text import one_unit, units
from srm_widgets.data.base import caption
from srm_widgets.fitting.views import usual_mission
from srm_widgets.forecasting.answers import sentence
from srm_widgets.forecasting.forecast import Forecast, future_of, usual_horizon
from srm_widgets.study import results
from srm_widgets.study.state import State
from srm_widgets.study.study import Study
from srm_widgets.widgets.decide.goal_picker import GoalPicker
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts import markup
from srm_widgets.widgets.parts.controls import Entry, Fold, columns, offer, on_value, styled
from srm_widgets.widgets.parts.download import csv_button
from srm_widgets.widgets.parts.live_chart import LiveChart
from srm_widgets.widgets.parts.result_panel import ResultPanel

# Each question's label, which is filled in with the unit, and its tooltip.
_QUESTIONS = {
    "horizon": ("Failures in the next ({units})", "How far ahead to count failures"),
    "failures": ("Time until this many failures", "The number of failures to wait for"),
    "test_cost": ("Cost of testing per {unit}", "What one more unit of test time costs"),
    "failure_cost": ("Cost of a field failure", "What a failure costs in the field, beyond what it costs in test"),
    "lifetime": ("Use in the field ({units})", "How much the software will be used, in units of test time"),
}


class ForecastPanel(ResultPanel):
    def __init__(self, study: Study) -> None:
        super().__init__(study, "forecast", "Forecasting")
        self._source = w.Dropdown(
            description="From", tooltip="The combined forecast, or the model on the Fit tab alone"
        )
        self._leading = "fan"
        self._goal = GoalPicker(self._aim)
        self._entries = {name: Entry("", hint, partial(self._aim, name)) for name, (_, hint) in _QUESTIONS.items()}
        self._mission = Entry(
            "",
            "How long the software must run without a failure",
            lambda typed: self._change(lambda state: state.updated({"mission": typed()})),
        )
        self._views = w.Dropdown(description="Show", tooltip="What to plot")
        self._chart, self._answers, self._weights = LiveChart(225), w.HTML(), w.HTML()
        on_value(self._source, self._choose_source)
        on_value(self._views, lambda view: self._refresh() if view else None)
        horizon, failures, *costs = self._entries.values()
        questions = [
            self._source,
            self._goal,
            self._mission,
            horizon,
            failures,
            Fold("Release at least cost", w.VBox(costs)),
        ]
        self._start(
            columns(
                [
                    styled(w.VBox(questions), "form"),
                    self._weights,
                    csv_button("weights", lambda: self._result.weights.to_frame()),
                ],
                [self._views, self._chart, self._answers],
            )
        )

    def _basis(self, state: State) -> tuple[object, ...]:
        return (state.fit,) if state.targets.get("source") == "model" else ()

    def _compute(self, state: State) -> Forecast:
        return results.chosen_forecast(state)

    def _choose_source(self, source: str | None) -> None:
        if source and source != self._state.targets.get("source", "forecast"):
            self._aim("source", lambda: source)

    def _show(self, state: State, result: Forecast) -> None:
        data, decision = result.data, results.Decision(state, result)
        first, *others = answers = decision.answers
        doubts = " ".join(
            dict.fromkeys(doubt for answer in answers for doubt in re.split(r"(?<=\.) ", answer.caution) if doubt)
        )
        self._say(sentence(first), f"{caption(data)}.", future_of(result).basis, caution=doubts)
        self._answers.value = "".join(markup.text(sentence(answer)) for answer in others)
        self._weights.value = markup.table(
            ["Member", "Weight"], [(str(name), f"{share:.0%}") for name, share in result.weights.items()]
        )

        sources = [("The combined forecast", "forecast"), (f"{state.model.title} alone", "model")]
        offer(self._source, sources, state.targets.get("source", "forecast"))
        self._goal.render(state, data.unit)
        defaults = {"horizon": usual_horizon(data), "failures": 1, "lifetime": data.end}
        for name, entry in self._entries.items():
            entry.description = _QUESTIONS[name][0].format(units=units(data.unit), unit=one_unit(data.unit))
            entry.display(state.targets.get(name), defaults.get(name))
        self._mission.description = f"Mission ({units(data.unit)})"
        self._mission.display(state.mission, usual_mission(data))

        absent = {"cost": not decision.release, "track": result.track_record.empty}
        views = {name: title for name, title in results.FORECAST_VIEWS.items() if not absent.get(name)}
        # The chart follows the headline when that turns to another question.
        leading = "intensity" if decision.testing else "cost" if decision.release else "fan"
        view = self._views.value if self._views.value in views and leading == self._leading else leading
        self._leading = leading
        offer(self._views, [(title, name) for name, title in views.items()], view)
        self._chart.draw(replace(decision.chart(view), notes=()))
