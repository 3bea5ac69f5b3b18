"""The effort page of the Decide tab: a plan and a budget on the left, what they would find on the right."""

from collections.abc import Callable
from typing import Any, cast

import pandas as pd

from srm_widgets.data import speech
from srm_widgets.fitting.fit import Fit, solution_of
from srm_widgets.fitting.planning.allocation import Allocation
from srm_widgets.fitting.planning.checks import effort_model
from srm_widgets.fitting.planning.plan import Plan
from srm_widgets.study.questions import Questions
from srm_widgets.study.state import State
from srm_widgets.study.study import Study
from srm_widgets.widgets.decide.target_note import target_note
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts import markup
from srm_widgets.widgets.parts.controls import columns, editable, show, styled, typed
from srm_widgets.widgets.parts.download import csv_button
from srm_widgets.widgets.parts.form import Field, Form
from srm_widgets.widgets.parts.live_chart import LiveChart
from srm_widgets.widgets.parts.result_panel import ResultPanel

_NO_EFFORT = (
    "On the Data tab, load counts with a column for each kind of effort, such as test hours. The bundled printer "
    "data have one."
)
_EFFORT_HINT = "One number for every interval, or one for each with spaces between. In grey is the recent effort"


class EffortPanel(ResultPanel):
    def __init__(self, study: Study) -> None:
        super().__init__(study, "effort", "Fitting the models of effort")
        self._plan, self._spending = Form(self._edit), Form(self._edit)
        self._goal = w.HTML()
        self._chart, self._answers = LiveChart(270), w.HTML()
        questions = [
            w.HTML(markup.text("What if", "name")),
            self._plan,
            self._goal,
            w.HTML(markup.text("The best use of the next interval", "name")),
            self._spending,
        ]
        save = csv_button("plan", lambda: self._shown_table)
        self._columns = columns([styled(w.VBox(questions), "form"), save], [self._chart, self._answers])
        self._start(self._columns)

    def _basis(self, state: State) -> tuple[object, ...]:
        return (state.fit,) if state.shown.model.covariates else ()

    def _compute(self, state: State) -> list[Fit]:
        return list(filter(None, [Questions(state).effort_fit]))

    def _edit(self, key: str, entry: Any) -> None:
        part, _, covariate = key.partition(":")

        def step(state: State) -> State:
            value = _READERS.get(part, _number)(entry)
            if covariate:
                value = state.plan.get(part, {}) | {covariate: value}
            return state.updated({"plan": state.plan | {part: value}})

        self._change(step)

    def _show(self, state: State, result: list[Fit]) -> None:
        show(self._columns, result)
        if not result:
            self._say("Planning needs some failures, and an effort that varies between intervals.", _NO_EFFORT)
            return
        fit = result[0]
        others = Questions(state).effort_answers()
        plan = cast(Plan, others.pop("plan"))
        source = "That model is the one on the Fit tab."
        if fit is not state.fit:
            source = "Of the models of effort, that one has the best AIC. To use another, choose it on the Fit tab."
        hedge = "The Forecast page trusts no one model, and may be less hopeful."
        subject = f"{speech.subject(fit.data)}."
        self._say(str(plan), subject, source, hedge, caution=" ".join(plan.cautions), sure=False)
        said, words = set(plan.cautions), []
        for answer in others.values():
            words += [(str(answer), ""), (" ".join(each for each in answer.cautions if each not in said), "caution")]
            said.update(answer.cautions)
        self._answers.value = "".join(markup.text(*each) for each in words)
        self._shown_table = _table(plan, cast(dict[str, Allocation], others))
        self._chart.draw(plan.chart())
        self._goal.value = target_note(state)
        self._show_questions(state, fit, len(plan.table))

    def _show_questions(self, state: State, fit: Fit, intervals: int) -> None:
        model, asked = effort_model(solution_of(fit)), state.plan
        efforts, costs = asked.get("effort", {}), asked.get("costs", {})
        # A list of efforts that is longer than the number typed lengthens the plan.
        ahead = intervals if "intervals" in asked else None
        self._plan.fields = [
            *(
                _box(f"effort:{name}", f"{name} per interval", _EFFORT_HINT, efforts.get(name), editable(recent))
                for name, recent in zip(model.covariates, model.later[0], strict=True)
            ),
            _box("intervals", "Intervals ahead", "How long the plan lasts", ahead, str(intervals)),
        ]
        within = Field(key="within_seen", type="checks", label="", hint="Give no activity more than it has ever had")
        within |= {"options": [("on", "Stay within the efforts seen")], "value": ["on"] * ("within_seen" in asked)}
        self._spending.fields = [
            _box("budget", "Budget", "What the next interval may cost", asked.get("budget"), "optional"),
            _box("faults", "Faults to find", "Find the least effort for so many", asked.get("faults"), "optional"),
            *(
                _box(f"costs:{name}", f"Cost of {name}", "The cost of one unit of it", costs.get(name), "1")
                for name in model.covariates
            ),
            within,
        ]
        for form in (self._plan, self._spending):
            form.restore()


def _table(plan: Plan, allocations: dict[str, Allocation]) -> pd.DataFrame:
    """The plan's intervals, and then a row for each answer on how to use the next interval."""
    planned = plan.table
    tables = {"plan": planned}
    for name, each in allocations.items():
        # The plan's table starts with a column for each effort, under a name that clashes with no other.
        row = dict(zip(planned.columns, each.effort, strict=False)) | {"failures": each.failures}
        tables[name] = pd.DataFrame(row | {"total_cost": each.cost}, planned.index[:1])
    return pd.concat(tables, names=["answer"])


def _box(key: str, label: str, hint: str, value: float | tuple[float, ...] | None, otherwise: str) -> Field:
    numbers = () if value is None else value if isinstance(value, tuple) else (value,)
    return Field(
        key=key, type="text", label=label, hint=hint, value=" ".join(map(editable, numbers)), placeholder=otherwise
    )


def _number(entry: str) -> float | None:
    return typed(entry) if entry.strip() else None


def _numbers(entry: str) -> list[float] | None:
    return [typed(word.rstrip(",;")) for word in entry.split()] or None


_READERS: dict[str, Callable[[Any], Any]] = {"effort": _numbers, "within_seen": bool}
