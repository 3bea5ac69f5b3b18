"""`forecast`: what will happen after the record's end, and when to stop testing."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array, is_number, positive
from srm_widgets._text import duration, listed, number, one_unit, rounded
from srm_widgets.analysis.result import Result, figure
from srm_widgets.data.record import Record
from srm_widgets.fitting.fit import Fit
from srm_widgets.fitting.problem import checked_record
from srm_widgets.forecasting import charts
from srm_widgets.forecasting.answers import FurtherTesting, MissionChance, NewFailures, Release, Wait, count_quantiles
from srm_widgets.forecasting.blend import MEMBERS, Design, Outlook, Trial, blend, trials
from srm_widgets.forecasting.scenarios import CENTRE, Scenarios

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ENDS = [0.05, 0.95]


def forecast(source: Record | Fit) -> Forecast:
    """The combined, calibrated forecast for a record. Given a fit instead, the forecast of that one model."""
    if isinstance(source, Fit):
        if source.status == "failed":
            raise ValueError(f"A failed fit gives no forecast. {source.message}")
        return Forecast(source.data, Scenarios.of_fit(source), {source.model.title: 1.0}, [], source)
    past = trials(checked_record(source))
    scenarios, weights = blend(Outlook.of(source), past, Design())
    return Forecast(source, scenarios, dict(zip(MEMBERS.values(), weights, strict=True)), past, None)


def usual_horizon(data: Record) -> float:
    """A round horizon of up to a quarter of the record."""
    return rounded(data.end / 4)


@dataclass(frozen=True, eq=False, repr=False)
class Forecast(Result):
    """All times run from the record's end, in its unit. Testing and fixing are taken to go on as before."""

    data: Record
    _scenarios: Scenarios
    _weights: dict[str, float]
    _trials: list[Trial]
    _fit: Fit | None

    @property
    def weights(self) -> pd.Series:
        """Each member's weight."""
        return pd.Series(self._weights, name="weight").rename_axis("member")

    @property
    def track_record(self) -> pd.DataFrame:
        """Combined forecasts made at earlier times in this record, from the data up to then, and what happened."""
        return self._track_record.copy()

    def failures(self, horizon: float) -> NewFailures:
        """The distribution of the number of failures in the horizon."""
        horizon = positive(horizon, "The horizon")
        return NewFailures(self.data, horizon, self._scenarios.expected(horizon))

    def time_to(self, failures: int = 1) -> Wait:
        """The distribution of the time until so many more failures."""
        if not is_number(failures) or failures < 1 or failures % 1:
            raise ValueError(f"The number of failures must be a whole number, 1 or more, not {failures!r}.")
        return Wait(self.data, int(failures), self._scenarios)

    def reliability(self, mission: float) -> MissionChance:
        """The chance of no failure in a mission that starts now."""
        chances = np.exp(-self._scenarios.expected(positive(mission, "The mission")))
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
        waits = self._cautious.first_below(self._cautious.intensity, rate)
        return FurtherTesting(self.data, *self._testing(waits), aim)

    def release(self, test_cost: float, failure_cost: float, lifetime: float | None = None) -> Release:
        """The further testing that costs least, as in Okumoto and Goel's release policy.

        `test_cost` is per unit of time. `failure_cost` is what a failure costs in the field, beyond its cost in test.
        `lifetime` is the use in the field, in units of test time; by default as long as the record.
        """
        test_cost, failure_cost = positive(test_cost, "The cost of testing"), positive(failure_cost, "A failure's cost")
        lifetime = self.data.end if lifetime is None else positive(lifetime, "The time in the field")
        scenarios, waits = self._cautious, self._scenarios.waits
        costs = test_cost * waits + failure_cost * (scenarios.expected(waits + lifetime).T - scenarios.failures)
        # Between the points of the grid, the least cost is where its slope passes through 0.
        later = np.array([np.interp(waits + lifetime, waits, row) for row in scenarios.intensity])
        slopes, best = test_cost + failure_cost * (later - scenarios.intensity), costs.argmin(axis=1)
        around = [slice(max(k - 1, 0), k + 2) for k in best]
        times = np.array([np.interp(0, row[near], waits[near]) for row, near in zip(slopes, around, strict=True)])
        times = np.where(best == 0, 0.0, np.where(best == len(waits) - 1, np.inf, times))
        return Release(self.data, *self._testing(times), "", float(costs[CENTRE].min()), costs)

    def plot(self, horizon: float | None = None) -> Figure:
        """A static fan chart, by default to half the record's length ahead."""
        return figure(charts.fan(self, self.data.end / 2 if horizon is None else positive(horizon, "The horizon")))

    def __str__(self) -> str:
        return str(self.failures(usual_horizon(self.data)))

    @cached_property
    def _cautious(self) -> Scenarios:
        """The scenarios for decisions. They go without the shrink, which could pass a target that was never met."""
        scenarios, bias = self._scenarios, 1 if self._fit else Design().bias(self.data.n_failures)
        return Scenarios(scenarios.waits, scenarios.failures / bias, scenarios.intensity / bias)

    def _testing(self, waits: Array) -> tuple[float, float, float, float]:
        time, (low, high) = float(waits[CENTRE]), _range(waits)
        failures = float(self._cautious.expected(time)[CENTRE]) if time < math.inf else math.inf
        return time, min(low, time), max(high, time), failures

    @cached_property
    def _track_record(self) -> pd.DataFrame:
        rows = []
        for outlook, horizon, outcome in self._trials:
            means = blend(outlook, self._trials, Design())[0].expected(horizon)
            low, median, high = count_quantiles(means, np.array([0.05, 0.5, 0.95]))
            rows.append((outlook.end, horizon, low, median, high, outcome, low <= outcome <= high))
        return pd.DataFrame(rows, columns=["origin", "horizon", "low", "median", "high", "observed", "held"])

    def _basis(self) -> str:
        """What the forecast rests on, and how far that has been borne out."""
        if self._fit:
            how = (
                "for the doubt in its parameters"
                if self._fit._plausible and not self._fit._origin
                else "only for chance"
            )
            return (
                f"This takes {self._fit.model.title} to be right, and allows {how}. "
                "Such ranges are usually too narrow: prefer the combined forecast."
            )
        if self._track_record.empty:
            return "The record is too short to check this forecast on, so it rests on the recent rate and on defaults."
        held = self._track_record["held"]
        return f"Earlier in this record, the 90% range held in {held.sum()} of {len(held)} trials."

    def _rows(self) -> list[tuple[str, str]]:
        weights = listed(f"{member} {weight:.0%}" for member, weight in self._weights.items())
        now = f"{number(self._cautious.intensity[CENTRE, 0], 3)} per {one_unit(self.data.unit)}"
        return [("Failure intensity now", now), ("Weights", weights), ("Basis", self._basis())]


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
