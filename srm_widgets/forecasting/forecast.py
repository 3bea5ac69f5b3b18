"""`forecast`: what will happen after the record's end, and when to stop testing."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array, is_number, positive
from srm_widgets._text import duration, listed, number, one_unit, rounded
from srm_widgets.analysis.result import Result, figure
from srm_widgets.data.records import Record
from srm_widgets.fitting.fit import Fit, solution_of
from srm_widgets.fitting.problem import checked_record
from srm_widgets.forecasting import charts
from srm_widgets.forecasting.answers import FurtherTesting, MissionChance, NewFailures, Release, Wait
from srm_widgets.forecasting.future import Future
from srm_widgets.forecasting.scenarios import CENTRE

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ENDS = [0.05, 0.95]


def forecast(source: Record | Fit) -> Forecast:
    """The combined, calibrated forecast for a record. Given a fit instead, the forecast of that one model."""
    if isinstance(source, Fit):
        if source.status == "failed":
            raise ValueError(f"A failed fit gives no forecast. {source.message}")
        return Forecast(source.data, Future.of_fit(solution_of(source)))
    return Forecast(source, Future.of_record(checked_record(source)))


def usual_horizon(data: Record) -> float:
    """A round horizon of up to a quarter of the record."""
    return rounded(data.end / 4)


@dataclass(frozen=True, eq=False, repr=False)
class Forecast(Result):
    """All times run from the record's end, in its unit. Testing and fixing are taken to go on as before."""

    data: Record
    _future: Future

    @property
    def weights(self) -> pd.Series:
        """Each member's weight."""
        return pd.Series(self._future.weights, name="weight").rename_axis("member")

    @property
    def track_record(self) -> pd.DataFrame:
        """Combined forecasts made at earlier times in this record, from the data up to then, and what happened."""
        return self._future.track_record.copy()

    def failures(self, horizon: float) -> NewFailures:
        """The distribution of the number of failures in the horizon."""
        horizon = positive(horizon, "The horizon")
        return NewFailures(self.data, horizon, self._future.scenarios.expected(horizon))

    def time_to(self, failures: int = 1) -> Wait:
        """The distribution of the time until so many more failures."""
        if not is_number(failures) or failures < 1 or failures % 1:
            raise ValueError(f"The number of failures must be a whole number, 1 or more, not {failures!r}.")
        return Wait(self.data, int(failures), self._future.scenarios)

    def reliability(self, mission: float) -> MissionChance:
        """The chance of no failure in a mission that starts now."""
        chances = np.exp(-self._future.scenarios.expected(positive(mission, "The mission")))
        return MissionChance(self.data, float(mission), float(chances.mean()), *_range(chances))

    def testing_needed(
        self,
        *,
        intensity: float | None = None,
        mttf: float | None = None,
        reliability: float | None = None,
        mission: float | None = None,
    ) -> FurtherTesting:
        """The further testing until one target is first met: an `intensity`, an `mttf`, or a `reliability` over a
        `mission`. After release nothing is fixed, so a reliability target is the intensity −ln(reliability)/mission."""
        rate, aim = target_rate(self.data, intensity, mttf, reliability, mission)
        waits = self._future.cautious.first_below(self._future.cautious.intensity, rate)
        return FurtherTesting(self.data, *self._testing(waits), aim)

    def release(self, test_cost: float, failure_cost: float, lifetime: float | None = None) -> Release:
        """The further testing that costs least, as in Okumoto and Goel's release policy.

        `test_cost` is per unit of time. `failure_cost` is what a failure costs in the field, beyond its cost in test.
        `lifetime` is the use in the field, in units of test time; by default as long as the record.
        """
        test_cost, failure_cost = positive(test_cost, "The cost of testing"), positive(failure_cost, "A failure's cost")
        lifetime = self.data.end if lifetime is None else positive(lifetime, "The time in the field")
        scenarios, waits = self._future.cautious, self._future.scenarios.waits
        costs = self._future.costs(test_cost, failure_cost, lifetime)
        # Between the points of the grid, the least cost is where its slope passes through 0.
        later = np.array([np.interp(waits + lifetime, waits, row) for row in scenarios.intensity])
        slopes, best = test_cost + failure_cost * (later - scenarios.intensity), costs.argmin(axis=1)
        around = [slice(max(k - 1, 0), k + 2) for k in best]
        times = np.array([np.interp(0, row[near], waits[near]) for row, near in zip(slopes, around, strict=True)])
        times = np.where(best == 0, 0.0, np.where(best == len(waits) - 1, np.inf, times))
        return Release(self.data, *self._testing(times), "", float(costs[CENTRE].min()))

    def plot(self, horizon: float | None = None) -> Figure:
        """A static fan chart, by default to half the record's length ahead."""
        horizon = self.data.end / 2 if horizon is None else positive(horizon, "The horizon")
        return figure(charts.fan(self._future, horizon))

    def __str__(self) -> str:
        return str(self.failures(usual_horizon(self.data)))

    def _testing(self, waits: Array) -> tuple[float, float, float, float]:
        time, (low, high) = float(waits[CENTRE]), _range(waits)
        failures = float(self._future.cautious.expected(time)[CENTRE]) if time < math.inf else math.inf
        return time, min(low, time), max(high, time), failures

    def _rows(self) -> list[tuple[str, str]]:
        weights = listed(f"{member} {weight:.0%}" for member, weight in self._future.weights.items())
        now = f"{number(self._future.cautious.intensity[CENTRE, 0], 3)} per {one_unit(self.data.unit)}"
        return [("Failure intensity now", now), ("Weights", weights), ("Basis", self._future.basis)]


def future_of(forecast: Forecast) -> Future:
    return forecast._future  # noqa: SLF001 - the package's one way behind this front


def target_rate(
    data: Record, intensity: float | None, mttf: float | None, reliability: float | None, mission: float | None
) -> tuple[float, str]:
    """The intensity that meets a target, and the target in words."""
    if sum(target is not None for target in (intensity, mttf, reliability)) != 1:
        raise ValueError("Give one target: intensity=, mttf=, or reliability= with mission=.")
    if intensity is not None:
        rate = positive(intensity, "The target intensity")
        return rate, f"A failure rate of {number(rate)} per {one_unit(data.unit)}"
    if mttf is not None:
        return 1 / positive(mttf, "The target MTTF"), f"An MTTF of {duration(mttf, data.unit)}"
    if reliability is None or not is_number(reliability) or not 0 < reliability < 1:
        raise ValueError(f"The target reliability must be between 0 and 1, such as 0.9, not {reliability!r}.")
    length = positive(mission, "The mission for a reliability target")
    return -math.log(reliability) / length, f"A reliability of {reliability:g} over {duration(length, data.unit)}"


def _range(values: Array) -> tuple[float, float]:
    low, high = np.quantile(values, _ENDS, method="inverted_cdf")
    return float(low), float(high)
