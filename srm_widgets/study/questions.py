"""What a study asks, as one list of calls. The pages and the report run the calls, and `to_code` prints them."""

import math
from collections.abc import Callable
from functools import cached_property
from types import SimpleNamespace
from typing import Any, NamedTuple

from srm_widgets.analysis.comparison import Comparison, compare
from srm_widgets.data import speech
from srm_widgets.fitting.findings import findings_of
from srm_widgets.fitting.fit import Fit, as_fit
from srm_widgets.fitting.planning.answer import EffortAnswer
from srm_widgets.fitting.planning.checks import effort_model
from srm_widgets.fitting.views import usual_mission
from srm_widgets.forecasting.answers import Answer, Goal
from srm_widgets.forecasting.assessment import Assessment, assess
from srm_widgets.forecasting.criterion import Criterion, span_of
from srm_widgets.forecasting.demonstration import Demonstration, demonstration
from srm_widgets.forecasting.forecast import Forecast, forecast, rate_goal
from srm_widgets.forecasting.gate import Gate, gate
from srm_widgets.forecasting.replay import Replay, replay
from srm_widgets.model_free.scenarios import TRUSTED
from srm_widgets.models.base import REGISTRY
from srm_widgets.models.effort import EffortModel, carries_effort
from srm_widgets.study.state import State

DEMONSTRATIONS = {
    "target": "The target",
    "largest": "The largest that passes",
    "twice": "Twice that",
    "half": "Half that",
}
_SRM = SimpleNamespace(
    assess=assess, compare=compare, demonstration=demonstration, forecast=forecast, gate=gate, replay=replay
)


class Code(str):
    """Text that is Python already. As the argument of a call, it names a variable."""


class Call(NamedTuple):
    """A function of the package, such as "srm.assess", or a method of a variable, such as "forecast.failures"."""

    function: str
    arguments: tuple[Any, ...]
    keywords: dict[str, Any]


def call(function: str, /, *arguments: Any, **keywords: Any) -> Call:
    """A call, without the keywords that are None."""
    return Call(function, arguments, {name: value for name, value in keywords.items() if value is not None})


class Questions:
    """The questions of a study that has data. `questions[name]` runs the call that has that name, once.

    A page that has kept the `forecast` from an earlier state with the same basis can hand it in.
    """

    def __init__(self, state: State, forecast: Forecast | None = None) -> None:
        if state.subject is None:
            raise ValueError("The study has no data yet.")
        self.state, self.data, self.targets = state, state.subject, state.targets
        self.horizon = state.horizon_for(self.data)
        self.mission = state.mission or usual_mission(self.data)
        self.criteria = tuple(dict.fromkeys([*self._target_as_criterion(), *state.criteria]))
        self.by_model = self.targets.source == "model" and state.shown.status != "failed"
        self._values: dict[str, Any] = {"srm": _SRM, "data": self.data, "earlier": state.earlier, "fit": state.fit}
        self._values["criteria"] = self.criteria
        self._values |= {"forecast": forecast} if forecast else {}

    def __getitem__(self, name: str) -> Any:
        if name not in self._values:
            self._values[name] = self._run(self.calls[name])
        return self._values[name]

    @cached_property
    def calls(self) -> dict[str, Call]:
        """Each call by the variable that holds its answer. The Overview's comes first, then Compare's and Decide's."""
        data, targets, state = Code("data"), self.targets, self.state
        earlier = Code("earlier") if state.release else None
        aim, goal = targets.goal | ({"mission": self.mission} if targets.reliability else {}), self.goal
        what_if, method = targets.what_if, "ls" if state.method == "ls" else None
        own = call("srm.forecast", data, earlier=earlier)
        day = targets.horizon if state.horizon_on(self.data) else self.horizon
        calls = {
            "assessment": call("srm.assess", data, horizon=day, **aim, earlier=earlier),
            "comparison": call(
                "srm.compare", data, method=method, subsets=self._subsets or None, literature=state.literature or None
            ),
            "forecast": call("srm.forecast", Code("fit")) if self.by_model else own,
            "coming": call("forecast.failures", day),
            "wait": call("forecast.time_to", targets.failures or 1),
            "chance": call("forecast.reliability", self.mission),
        }
        if self.criteria:
            asked = {"by": day, "earlier": earlier}
            calls["gate"] = call("srm.gate", data, Code("criteria"), **asked)
            calls["replay"] = call("srm.replay", data, Code("criteria"), **asked)
            calls |= {"what_if": call("srm.gate", data, Code("criteria"), **asked, **what_if)} if what_if else {}
        if self.data.n_open is not None:
            calls["backlog"] = call("forecast.backlog", day, **what_if)
        if "open_defects" in goal:
            calls["testing"] = call("forecast.testing_needed", **goal, **what_if)
            calls["closing"] = call("forecast.closing_needed", goal["open_defects"], day, **what_if)
        elif goal:
            calls["testing"] = call("forecast.testing_needed", **goal)
        if targets.test_cost and targets.failure_cost:
            costs = targets.given("test_cost", "failure_cost", "lifetime")
            calls["release"] = call("forecast.release", **costs, field_fixes=None if targets.field_fixes else False)
        # With no target on the failure rate, the demonstration tries a round MTTF near the mean gap.
        gap = self.data.end / max(self.data.n_failures, 1)
        mttf = 1 / self.rate_goal.rate if self.rate_goal.rate else speech.round_length(self.data, gap)
        risks = targets.given("ratio", "supplier_risk", "customer_risk")
        calls["test"] = call("srm.demonstration", data, mttf=mttf, **risks)
        calls["largest_mttf"] = call("test.largest_mttf", rule=targets.rule)
        return calls

    @cached_property
    def effort_calls(self) -> dict[str, Call]:
        """The calls of the Effort page, on the variable `effort_fit`. There are none if no model of effort fits."""
        if (fitted := self.effort_fit) is None:
            return {}
        methods = self.state.plan.calls(fitted.model.covariates, self.rate_goal.rate)
        names = {"what_if": "plan", "allocate": "allocation", "effort_to_find": "least_effort"}
        return {names[method]: call(f"effort_fit.{method}", **given) for method, given in methods.items()}

    @cached_property
    def effort_fit(self) -> Fit | None:
        """The fit on show if it can plan effort; otherwise the model with the best AIC on the efforts that vary."""
        shown = self.state.shown
        if shown.model.covariates and shown.usable and not effort_model(shown).steady:
            return self.state.fit
        models = [model for model in REGISTRY.values() if isinstance(model, EffortModel) and model.suits(self.data)]
        if models and (whole := models[0].on(self.data, "ml")).steady:
            varying = [name for name in whole.covariates if name not in whole.steady]
            models = [each for model in models if varying and (each := model.using(varying)).suits(self.data)]
        usable = [fit for fit in map(findings_of(self.data).fit, models) if fit.usable]
        return as_fit(min(usable, key=lambda fit: round(fit.criterion("AIC") or 0, 3))) if usable else None

    @property
    def asks_about_effort(self) -> bool:
        """Whether the Effort page belongs in the report and the code."""
        return bool(self.state.plan or self.state.shown.model.covariates)

    @cached_property
    def rate_goal(self) -> Goal:
        """The study's first criterion on the failure rate of all its failures, or else an empty goal."""
        on_rate = next((each for each in self._goals if "open_defects" not in each), None)
        return rate_goal(self.data, **on_rate) if on_rate else Goal()

    @property
    def is_late(self) -> bool:
        """Whether the record has passed the study's date, so that the usual horizon stands in for that."""
        return isinstance(self.targets.horizon, str) and not self.state.horizon_on(self.data)

    @property
    def goal(self) -> dict[str, Any]:
        """The keywords of the one target that `testing_needed` is asked about: the first that it can answer."""
        return next(iter(self._goals), {})

    @property
    def gate(self) -> Gate | None:
        """The Overview's chance, if there are criteria. It uses no model and no "what if"."""
        found: Gate | None = self["gate"] if self.criteria else None
        return found

    def replay(self, progress: Callable[[int, int], object] | None = None) -> Replay:
        found: Replay = self._run(self.calls["replay"], progress=progress)
        return found

    @property
    def _goals(self) -> list[dict[str, Any]]:
        return [
            {each.kind: each.limit} | ({"mission": span_of(each, self.data)} if each.mission else {})
            for each in self.criteria
            if not (each.where or each.within)
        ]

    def _target_as_criterion(self) -> list[Criterion]:
        goal = self.targets.goal
        return [Criterion(**goal, mission=self.mission if self.targets.reliability else None)] if goal else []

    @property
    def assessment(self) -> Assessment:
        """The Overview's answers. They use no model and no "what if"."""
        view: Assessment = self["assessment"]
        return view

    def comparison(self, progress: Callable[[int, int], object] | None = None) -> Comparison:
        ranking: Comparison = self._run(self.calls["comparison"], progress=progress)
        return ranking

    @property
    def forecast(self) -> Forecast:
        """The forecast of the Decide tab: the record's own or, if that is asked for, the one of the fit on show."""
        ahead: Forecast = self["forecast"]
        return ahead

    def answers(self, *names: str) -> list[Answer]:
        """The forecast's answers to those of these questions that the study asks."""
        return [self[name] for name in names if name in self.calls]

    @property
    def forecast_answers(self) -> list[Answer]:
        """The forecast's answers that the Overview does not give, of which the first matters most.

        Those are all of one model's; and, with no dates, the testing that a target needs if that is out of sight.
        """
        if self.by_model:
            return self.answers("testing", "release", "coming", "wait", "chance")
        is_far = "testing" in self.calls and TRUSTED * self.data.end < self["testing"].time < math.inf
        return self.answers(*["testing"] * (is_far and not self.data.start), "release", "wait", "chance")

    def effort_answers(self) -> dict[str, EffortAnswer]:
        self._values["effort_fit"] = self.effort_fit
        return {name: self._run(each) for name, each in self.effort_calls.items()}

    @property
    def demonstrations(self) -> dict[str, Demonstration]:
        """The test of the target and, if the rule gives a largest MTTF that passes, of that, twice it and half it."""
        test, largest = self["test"], self["largest_mttf"]
        factors = {"largest": 1, "twice": 2, "half": 0.5} if 0 < largest < math.inf else {}
        return {"target": test} | {name: test.at(factor * largest) for name, factor in factors.items()}

    @property
    def _subsets(self) -> bool:
        return self.state.subsets and carries_effort(self.data)

    def _run(self, asked: Call, **more: Any) -> Any:
        def value(argument: Any) -> Any:
            return self[argument] if isinstance(argument, Code) else argument

        owner, _, method = asked.function.partition(".")
        keywords = {name: value(each) for name, each in asked.keywords.items()}
        return getattr(self[owner], method)(*map(value, asked.arguments), **keywords, **more)
