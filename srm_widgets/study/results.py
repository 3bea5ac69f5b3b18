"""What a study's settings mean for each analysis. The tabs and the report both ask here, so that they agree."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from srm_widgets._text import rounded
from srm_widgets.analysis.comparison import Comparison, compare
from srm_widgets.charts.chart import Chart
from srm_widgets.data.records import Record
from srm_widgets.fitting.fit import as_fit
from srm_widgets.fitting.views import usual_mission
from srm_widgets.forecasting import charts
from srm_widgets.forecasting.answers import Answer, FurtherTesting, Release
from srm_widgets.forecasting.demonstration import Demonstration, demonstration
from srm_widgets.forecasting.forecast import Forecast, forecast, future_of, target_rate, usual_horizon
from srm_widgets.models.effort import carries_effort
from srm_widgets.study.state import State
from srm_widgets.study.targets import GOALS

FORECAST_VIEWS = {
    "fan": "Failures ahead",
    "intensity": "Intensity and target",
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
    """The combined forecast or, if that is asked for, the forecast of the fit on show."""
    return forecast(as_fit(state.shown) if by_model(state) else _subject(state))


def by_model(state: State) -> bool:
    return state.targets.get("source") == "model" and state.shown.status != "failed"


def mission(state: State) -> float:
    return state.mission or usual_mission(_subject(state))


def rule(state: State) -> str:
    return str(state.targets.get("rule", "never_rejected"))


def goal_rate(state: State) -> float | None:
    """The failure intensity that meets the study's target, if it has one."""
    goals = [state.targets.get(name) for name in GOALS]
    return target_rate(_subject(state), goals[0], goals[1], goals[2], mission(state))[0] if any(goals) else None


@dataclass(frozen=True, eq=False)
class Decision:
    """A forecast's answers to a study's questions."""

    state: State
    forecast: Forecast

    @property
    def horizon(self) -> float:
        return float(self.state.targets.get("horizon") or usual_horizon(self.forecast.data))

    @cached_property
    def testing(self) -> FurtherTesting | None:
        goal = {name: value for name, value in self.state.targets.items() if name in GOALS}
        return self.forecast.testing_needed(**goal, mission=mission(self.state)) if goal else None

    @cached_property
    def release(self) -> Release | None:
        test, failure, lifetime = map(self.state.targets.get, COSTS)
        return self.forecast.release(test, failure, lifetime) if test and failure else None

    @property
    def answers(self) -> list[Answer]:
        """The one that matters most comes first."""
        others = [
            self.forecast.failures(self.horizon),
            self.forecast.time_to(self.state.targets.get("failures", 1)),
            self.forecast.reliability(mission(self.state)),
        ]
        return [*filter(None, [self.testing, self.release]), *others]

    def chart(self, view: str) -> Chart:
        reach, future = self.horizon, future_of(self.forecast)
        if view == "intensity":
            needed = self.testing.time if self.testing and self.testing.time < math.inf else 0
            reach = max(reach, 1.4 * needed, self.forecast.data.end / 2)
            return charts.intensity(future, reach, goal_rate(self.state))
        if view == "cost" and self.release:
            return charts.cost(future, self.release, future.costs(*[self.state.targets.get(name, 0) for name in COSTS]))
        return charts.track_record(future) if view == "track" else charts.fan(future, reach)


def demonstrations(state: State) -> dict[str, Demonstration]:
    """The test of the study's target, which is a round one near the mean gap if none is set. Then, where the rule
    gives a largest target that passes, the tests of that one, of twice it and of half it."""
    data, rate = _subject(state), goal_rate(state)
    options = {name: state.targets.get(name, default) for name, default in TEST_DEFAULTS.items()}
    test = demonstration(data, 1 / rate if rate else rounded(data.end / max(data.n_failures, 1)), **options)
    largest = test.largest_mttf(rule(state))
    factors = {"largest": 1, "twice": 2, "half": 0.5} if 0 < largest < math.inf else {}
    return {"target": test} | {name: test.at(factor * largest) for name, factor in factors.items()}


def _subject(state: State) -> Record:
    if state.subject is None:
        raise ValueError("The study has no data yet.")
    return state.subject
