"""What a study's settings mean for each analysis. The tabs and the report both ask here, so that they agree."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from srm_widgets.analysis.comparison import Comparison, compare
from srm_widgets.charts.chart import Chart
from srm_widgets.data import speech
from srm_widgets.data.records import Record
from srm_widgets.fitting.fit import as_fit
from srm_widgets.fitting.views import usual_mission
from srm_widgets.forecasting import assessment, charts
from srm_widgets.forecasting.answers import Answer, Release
from srm_widgets.forecasting.assessment import Assessment
from srm_widgets.forecasting.demonstration import Demonstration, demonstration
from srm_widgets.forecasting.forecast import Forecast, checked_policy, forecast, future_of, target_rate
from srm_widgets.forecasting.release import Policy
from srm_widgets.models.effort import carries_effort
from srm_widgets.study.forecasts import own_forecast
from srm_widgets.study.state import State
from srm_widgets.study.targets import GOALS

FORECAST_VIEWS = {
    "fan": "Failures ahead",
    "intensity": "Failure rate and target",
    "open": "Open defects",
    "cost": "Cost of release",
    "track": "Track record",
}
DEMONSTRATIONS = {
    "target": "The target",
    "largest": "The largest that passes",
    "twice": "Twice that",
    "half": "Half that",
}
COSTS = ("test_cost", "failure_cost", "lifetime")
TEST_DEFAULTS = {"ratio": 2.0, "supplier_risk": 0.1, "customer_risk": 0.1}


def comparison(state: State, progress: Callable[[int, int], object] | None = None) -> Comparison:
    data, method = _subject(state), "ls" if state.method == "ls" else None
    return compare(data, method=method, subsets=state.subsets and carries_effort(data), progress=progress)


def chosen_forecast(state: State) -> Forecast:
    """That one or, if it is asked for, the forecast of the fit on show."""
    return forecast(as_fit(state.shown)) if by_model(state) else own_forecast(state)


def assessed(state: State, ahead: Forecast) -> Assessment:
    """A forecast's answers to the study's horizon and target."""
    goal = {name: state.targets.get(name) for name in GOALS}
    return assessment.assessed(ahead, state.horizon_for(ahead.data), goal, mission(state))


def by_model(state: State) -> bool:
    return state.targets.get("source") == "model" and state.shown.status != "failed"


def mission(state: State) -> float:
    return state.mission or usual_mission(_subject(state))


def rule(state: State) -> str:
    return str(state.targets.get("rule", "never_rejected"))


def goal_rate(state: State) -> float | None:
    """The failure intensity that meets the study's target, if it has one."""
    goal = rate_goal(state)
    return goal[0] if goal else None


def rate_goal(state: State) -> tuple[float, str] | None:
    """That intensity, and the target in words."""
    intensity, mttf, reliability, _ = map(state.targets.get, GOALS)
    if not (intensity or mttf or reliability):
        return None
    return target_rate(_subject(state), intensity, mttf, reliability, mission(state))


@dataclass(frozen=True, eq=False)
class Decision:
    """A forecast's answers to a study's questions."""

    state: State
    forecast: Forecast

    @cached_property
    def view(self) -> Assessment:
        return assessed(self.state, self.forecast)

    @cached_property
    def policy(self) -> Policy | None:
        test, failure, lifetime = map(self.state.targets.get, COSTS)
        fixes = self.state.targets.get("field") != "no_fixes"
        return checked_policy(self.forecast.data, test, failure, lifetime, fixes) if test and failure else None

    @cached_property
    def release(self) -> Release | None:
        return self.policy and self.forecast.release(**self.policy._asdict())

    @property
    def answers(self) -> list[Answer]:
        """The one that matters most comes first."""
        others = [
            self.view.coming,
            self.forecast.time_to(self.state.targets.get("failures", 1)),
            self.forecast.reliability(mission(self.state)),
        ]
        return [*filter(None, [self.view.target, self.release]), *others]

    @property
    def leading_view(self) -> str:
        """The chart that goes with the first answer."""
        if self.view.target:
            return "open" if "open_defects" in self.state.targets else "intensity"
        return "cost" if self.release else "fan"

    def chart(self, view: str) -> Chart:
        future = future_of(self.forecast)
        if view in ("intensity", "open"):
            return assessment.chart(self.view, "open" if view == "open" else "rate")
        if view == "cost" and self.policy and self.release:
            return charts.cost(future, self.release, self.policy.costs(future.cautious))
        return charts.track_record(future) if view == "track" else charts.fan(future, self.view.horizon)


def demonstrations(state: State) -> dict[str, Demonstration]:
    """The test of the study's target, or of a round MTTF near the mean gap if it has none on the failure rate. Then,
    where the rule gives a largest target that passes, the tests of that one, of twice it and of half it."""
    data, rate = _subject(state), goal_rate(state)
    options = {name: state.targets.get(name, default) for name, default in TEST_DEFAULTS.items()}
    mttf = 1 / rate if rate else speech.round_length(data, data.end / max(data.n_failures, 1))
    test = demonstration(data, mttf, **options)
    largest = test.largest_mttf(rule(state))
    factors = {"largest": 1, "twice": 2, "half": 0.5} if 0 < largest < math.inf else {}
    return {"target": test} | {name: test.at(factor * largest) for name, factor in factors.items()}


def _subject(state: State) -> Record:
    if state.subject is None:
        raise ValueError("The study has no data yet.")
    return state.subject
