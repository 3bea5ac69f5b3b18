"""The demonstration page of the Decide tab."""

from functools import partial

import pandas as pd

from srm_widgets.data import speech
from srm_widgets.forecasting import demonstration
from srm_widgets.forecasting.demonstration import RULES, USUAL_RULE, Demonstration
from srm_widgets.study.questions import DEMONSTRATIONS, Questions
from srm_widgets.study.state import State
from srm_widgets.study.study import Study
from srm_widgets.widgets.decide.target_note import target_note
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts import markup
from srm_widgets.widgets.parts.controls import Entry, columns, offer, on_value, styled
from srm_widgets.widgets.parts.download import csv_button
from srm_widgets.widgets.parts.live_chart import LiveChart
from srm_widgets.widgets.parts.result_panel import ResultPanel

_OPTIONS = {
    "ratio": ("Discrimination ratio γ", "Software that fails this many times too often should be rejected"),
    "supplier_risk": ("Supplier's risk α", "The chance of rejecting software that meets the target"),
    "customer_risk": ("Customer's risk β", "The chance of accepting software that fails γ times too often"),
}


class DemonstrationPanel(ResultPanel):
    def __init__(self, study: Study) -> None:
        super().__init__(study, "demonstration", "Testing the target")
        self._goal = w.HTML()
        self._entries = {
            name: Entry(*words, partial(self._aim, name), self._dismiss) for name, words in _OPTIONS.items()
        }
        self._rule = w.Dropdown(
            options=[(words, rule) for rule, words in RULES.items()],
            description="Passing means",
            tooltip="The rule by which the largest passing MTTF is chosen",
        )
        self._which = w.Dropdown(description="Chart for", tooltip="Which target MTTF to draw the chart for")
        self._chart, self._largest = LiveChart(320), w.HTML()
        on_value(self._rule, self._choose_rule)
        on_value(self._which, lambda which: self._refresh() if which else None)
        form = styled(w.VBox([self._goal, *self._entries.values(), self._rule]), "form")
        self._start(
            columns([form, self._largest, csv_button("largest_mttf", self._largest_table)], [self._which, self._chart])
        )

    def _basis(self, state: State) -> tuple[object, ...]:
        return state.targets, state.criteria, state.mission

    def _compute(self, state: State) -> dict[str, Demonstration]:
        return Questions(state).demonstrations

    def _largest_table(self) -> pd.DataFrame:
        largest = {rule: self._result["target"].largest_mttf(rule) for rule in RULES}
        return pd.DataFrame({"largest_mttf": largest}).rename_axis("rule")

    def _choose_rule(self, rule: str) -> None:
        if rule != (self._state.targets.rule or USUAL_RULE):
            self._aim("rule", lambda: rule)

    def _show(self, state: State, result: dict[str, Demonstration]) -> None:
        which = self._which.value if self._which.value in result else "target"
        test = result[which]
        aimed = Questions(state).rate_goal.rate
        stands_in = which == "target" and not aimed
        answer = str(test) if which == "target" else demonstration.under(test, state.targets.rule)
        self._say(answer, f"{speech.subject(test.data)}.", _why_round(state) * stands_in, sure=not stands_in)
        self._goal.value = target_note(state)
        for name, entry in self._entries.items():
            entry.display(state.targets.get(name), getattr(test, name))
        self._rule.value = state.targets.rule or USUAL_RULE
        titles = DEMONSTRATIONS | ({} if aimed else {"target": "A round MTTF"})
        offer(self._which, [(titles[name], name) for name in result], which)
        self._largest.value = markup.table(["Rule", "Largest MTTF"], demonstration.largest_by_rule(test))
        self._chart.draw(demonstration.chart(test))


def _why_round(state: State) -> str:
    if Questions(state).criteria:
        return "No criterion is on the rate of all failures, so this test tries a round MTTF near the mean gap."
    return "No target is set, so this is a round one near the mean gap."
