"""`forecast`: what will happen after the record's end, and when to stop testing."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array, is_number, positive, whole
from srm_widgets.analysis.result import Result
from srm_widgets.charts.figure import Figure, OwnAxes, figure
from srm_widgets.data import speech, typed_times
from srm_widgets.data.checks import DataError
from srm_widgets.data.details import SECONDS_IN
from srm_widgets.data.records import FailureCounts, FailureTimes, Record
from srm_widgets.data.typed_times import Horizon
from srm_widgets.fitting.fit import Fit, solution_of
from srm_widgets.fitting.problem import checked_record
from srm_widgets.forecasting import charts, wording
from srm_widgets.forecasting.answers import FurtherTesting, Goal, MissionChance, NewFailures, Release, Wait
from srm_widgets.forecasting.backlog import Backlog, Clearing, ClosingNeeded, OpenDefects, limit
from srm_widgets.forecasting.fixing import TimeToFix
from srm_widgets.forecasting.future import Future
from srm_widgets.forecasting.release import Policy
from srm_widgets.model_free.scenarios import CENTRE, RANGE, TRUSTED, first_below


def forecast(source: Record | Fit, *, earlier: Iterable[Record] = ()) -> Forecast:
    """Forecast the failures to come, with no model to choose.

    Parameters
    ----------
    source : record or Fit
        A record. Given a fit in its place, the forecast is that one model's, whose ranges
        are usually too narrow.
    earlier : list of records, optional
        The releases before this one, oldest first, each on its own clock.

    Returns
    -------
    Forecast

    Examples
    --------
    >>> coming = srm.forecast(srm.datasets.load("tohma")).failures(10)
    >>> low, high = coming.interval(0.9)
    >>> low <= coming.median <= high
    True
    """
    if not isinstance(source, Fit):
        return Forecast(source, Future.of_record(checked_record(source), checked_earlier(earlier, source)))
    if source.status == "failed":
        raise ValueError(f"A failed fit gives no forecast. {source.message}")
    if checked_earlier(earlier, source.data):
        raise ValueError("One model's forecast cannot use earlier releases. Give the record itself, not a fit.")
    return Forecast(source.data, Future.of_fit(solution_of(source)))


@dataclass(frozen=True, eq=False, repr=False)
class Forecast(Result):
    """Answers to questions about the failures to come. Get one from `srm.forecast`.

    Times run from the record's end, in its unit. Testing and fixing are taken to go on as
    before. Each answer prints as a sentence, and has a `caution` if there is reason to
    doubt it.

    Attributes
    ----------
    data : FailureTimes or FailureCounts
        The record.
    """

    data: Record
    _future: Future

    @property
    def weights(self) -> pd.Series:
        """The weight that the forecast gives to each shape of trend, and to each earlier release."""
        return pd.Series(self._future.weights, name="weight").rename_axis("member")

    @property
    def track_record(self) -> pd.DataFrame:
        """A table of the forecasts that earlier parts of this record would have given, and of what happened.

        They use no earlier release, since one may hold what was not yet known.
        """
        return self._future.track_record.copy()

    def failures(self, horizon: Horizon) -> NewFailures:
        """Forecast the number of new failures.

        Parameters
        ----------
        horizon : float, str or date
            How far ahead: a number in the record's unit, a length such as "4 weeks", or a date.

        Returns
        -------
        NewFailures
            A distribution, with a `median`, a `mean`, and the methods `interval`, `quantile`,
            `cdf` and `pmf`.
        """
        horizon, scenarios = typed_times.horizon_of(self.data, horizon), self._future.scenarios
        return NewFailures(self._future, horizon, scenarios.expected(horizon), scenarios.at_most(horizon))

    def time_to(self, failures: int = 1) -> Wait:
        """Forecast the time until some more failures have come.

        Parameters
        ----------
        failures : int
            How many.

        Returns
        -------
        Wait
            A distribution, with a `median`, and the methods `interval`, `quantile` and `cdf`.
        """
        return Wait(self._future, whole(failures, "The number of failures", 1))

    def reliability(self, mission: float) -> MissionChance:
        """Forecast the chance of no failure in a mission that starts now.

        Parameters
        ----------
        mission : float
            The length of the mission.

        Returns
        -------
        MissionChance
        """
        chances = self._future.scenarios.at_most(positive(mission, "The mission"))(0)
        return MissionChance(self._future, float(mission), float(chances.mean()), *np.sort(chances)[RANGE].tolist())

    def testing_needed(
        self,
        *,
        intensity: float | None = None,
        mttf: float | None = None,
        reliability: float | None = None,
        mission: float | None = None,
        open_defects: int | None = None,
        fixing: float = 1,
        arrivals: float = 1,
    ) -> FurtherTesting:
        """Find how much more testing it takes to meet a target. Give exactly one.

        Parameters
        ----------
        intensity, mttf : float, optional
            A failure rate to get down to, or a mean time to failure to get up to, in the
            record's unit.
        reliability, mission : float, optional
            A chance of no failure, and the length of use that it must hold for. Nothing is
            fixed after release, so this is the failure rate −ln(reliability)/mission.
        open_defects : int, optional
            The most defects that may be open.
        fixing, arrivals : float, default 1
            With `open_defects`, these ask "what if". They multiply the pace of closing, and the
            failures to come.

        Returns
        -------
        FurtherTesting
            Its `status`, the `time` with its 90% range from `low` to `high`, the `failures` on
            the way, and the `date`.
        """
        if sum(target is not None for target in (intensity, mttf, reliability, open_defects)) != 1:
            raise ValueError("Give one target: intensity=, mttf=, reliability= with mission=, or open_defects=.")
        future, sight = self._future, TRUSTED * self.data.end
        if open_defects is None:
            if (fixing, arrivals) != (1, 1):
                raise ValueError("fixing= and arrivals= change only the backlog. Give them with open_defects=.")
            goal, scenarios = rate_goal(self.data, intensity, mttf, reliability, mission), future.cautious
            waits = first_below(scenarios.intensity, scenarios.waits, goal.rate or 0)
            return FurtherTesting(future, *self._testing(waits), goal, chance_in_sight=float((waits <= sight).mean()))
        most, backlog = whole(open_defects, "The limit on open defects", 0), self._backlog(fixing, arrivals)
        # With no ground to expect fewer new defects, a limit that is not yet met is judged as if there were as many.
        doubted = future.growth < 1 and arrivals and (self.data.n_open or 0) > most
        cautious = replace(backlog, scenarios=future.cautious) if doubted else None
        low, time, high = (cautious or backlog).first_down_to(most).tolist()
        failures = backlog.arrivals * _failures_in(future, time) if arrivals else 0
        goal = Goal(f"The target of {limit(most)}", most_open=most)
        chance = float(
            (cautious or backlog).at(sight * np.geomspace(0.01, 1, 12))[1](np.array(most)).mean(axis=-1).max()
        )
        return Clearing(future, time, low, high, failures, goal, cautious, backlog=backlog, chance_in_sight=chance)

    def release(
        self, test_cost: float, failure_cost: float, lifetime: float | None = None, *, field_fixes: bool = True
    ) -> Release:
        """Find the further testing that makes the cost of testing and of failures in the field least.

        Parameters
        ----------
        test_cost : float
            The cost of testing for one unit of time.
        failure_cost : float
            What a failure costs in the field, beyond its cost in test.
        lifetime : float, optional
            The use in the field, in units of test time. The default is the record's length.
        field_fixes : bool
            Whether the rate goes on falling in the field, as in Okumoto and Goel's policy.
            Otherwise it stays where testing left it. The sentence gives both answers.

        Returns
        -------
        Release
        """
        if not isinstance(field_fixes, bool | np.bool_):
            raise ValueError(f"field_fixes must be True or False, not {field_fixes!r}.")
        costs = positive(test_cost, "The cost of testing"), positive(failure_cost, "A failure's cost")
        use = self.data.end if lifetime is None else positive(lifetime, "The time in the field")
        policy, scenarios = Policy(*costs, use, bool(field_fixes)), self._future.cautious
        otherwise = policy._replace(field_fixes=not policy.field_fixes).best_times(scenarios)[CENTRE]
        testing, cost = self._testing(policy.best_times(scenarios)), policy.costs(scenarios)[CENTRE].min()
        return Release(self._future, *testing, Goal(), float(cost), policy, float(otherwise))

    def backlog(self, horizon: Horizon, *, fixing: float = 1, arrivals: float = 1) -> OpenDefects:
        """Forecast the number of defects that will be open. The record needs closings.

        Parameters
        ----------
        horizon : float, str or date
            When: a number in the record's unit, a length such as "4 weeks", or a date.
        fixing, arrivals : float, default 1
            These ask "what if". They multiply the pace of closing, and the defects to come.

        Returns
        -------
        OpenDefects
            A distribution, like that of `failures`.
        """
        wait, backlog = typed_times.horizon_of(self.data, horizon), self._backlog(fixing, arrivals)
        return OpenDefects(self._future, wait, *backlog.at(wait), backlog=backlog)

    def closing_needed(
        self, open_defects: int, horizon: Horizon, *, fixing: float = 1, arrivals: float = 1
    ) -> ClosingNeeded:
        """Find the rate of closing that leaves few enough defects open at a horizon.

        Parameters
        ----------
        open_defects : int
            The most that may be open.
        horizon : float, str or date
            When: a number in the record's unit, a length such as "4 weeks", or a date.
        fixing, arrivals : float, default 1
            These ask "what if", as for `backlog`.

        Returns
        -------
        ClosingNeeded
            The `rate` if the median number arrive, `low` and `high` for their 90% range, and
            the `recent` rate.
        """
        most = whole(open_defects, "The limit on open defects", 0)
        left, period = self.backlog(horizon, fixing=fixing, arrivals=arrivals), speech.usual_period(self.data)
        excess = (self.data.n_open or 0) - most + left.backlog.arrivals * np.array(self.failures(horizon).points)
        recent = self._future.lives.closed_since(self.data.end - period)[0] / period
        low, rate, high = (excess.clip(0) / left.horizon).tolist()
        return ClosingNeeded(self._future, most, left.horizon, rate, low, high, recent, backlog=left.backlog)

    @cached_property
    def time_to_fix(self) -> TimeToFix:
        """How long defects stay open, by Kaplan and Meier's estimate."""
        return TimeToFix(self.data, self._future.lives)

    def plot(self, horizon: Horizon | None = None, *, ax: OwnAxes = None) -> Figure:
        """Draw the failures so far, and the fan of those to come.

        Parameters
        ----------
        horizon : float, str or date, optional
            How far ahead to draw. The default is half the record's length.
        ax : matplotlib.axes.Axes, optional
            Axes of your own to draw on.

        Returns
        -------
        matplotlib.figure.Figure
        """
        horizon = self.data.end / 2 if horizon is None else typed_times.horizon_of(self.data, horizon)
        return figure(charts.fan(self._future, horizon, self.failures(horizon).caution), ax)

    def __str__(self) -> str:
        return str(self.failures(speech.usual_period(self.data)))

    def _backlog(self, fixing: float, arrivals: float) -> Backlog:
        check_factors(fixing, arrivals)
        future = self._future
        return Backlog(future.lives, future.scenarios, future.slowdown, float(fixing), float(arrivals))

    def _testing(self, waits: Array) -> tuple[float, float, float, float]:
        time, (low, high) = float(waits[CENTRE]), np.sort(waits)[RANGE].tolist()
        return time, min(low, time), max(high, time), _failures_in(self._future, time)

    def _rows(self) -> list[tuple[str, str]]:
        now = f"about {speech.pace(self.data, self._future.scenarios.intensity[CENTRE, 0])}"
        return [("Failure intensity now", now), ("Basis", wording.basis(self._future))]


def future_of(forecast: Forecast) -> Future:
    return forecast._future  # noqa: SLF001 - the package's one way behind this front


def check_factors(fixing: float, arrivals: float) -> None:
    for name, factor in {"fixing": fixing, "arrivals": arrivals}.items():
        if not is_number(factor) or factor < 0:
            raise ValueError(f"{name} is a factor of 0 or more, such as 1.5 for 50% more; not {factor!r}.")


def checked_reliability(given: float | None) -> float:
    if given is None or not is_number(given) or not 0 < given < 1:
        raise ValueError(f"The target reliability must be between 0 and 1, such as 0.9, not {given!r}.")
    return float(given)


def rate_goal(
    data: Record,
    intensity: float | None = None,
    mttf: float | None = None,
    reliability: float | None = None,
    mission: float | None = None,
) -> Goal:
    """Whichever target is given, as the failure rate that meets it."""
    if intensity is not None:
        rate = positive(intensity, "The target intensity")
        return Goal(f"A failure rate of {speech.chosen_pace(data, rate)}", rate)
    if mttf is not None:
        length = positive(mttf, "The target MTTF")
        return Goal(f"An MTTF of {speech.chosen(data, length)}", 1 / length)
    reliability = checked_reliability(reliability)
    length = positive(mission, "The mission for a reliability target")
    return Goal(f"A reliability of {reliability:g} over {speech.chosen(data, length)}", -math.log(reliability) / length)


def _failures_in(future: Future, time: float) -> float:
    return float(future.cautious.expected(time)[CENTRE]) if time < math.inf else math.inf


def checked_earlier(earlier: Any, data: Record) -> tuple[Record, ...]:
    """In the record's own unit."""
    if isinstance(earlier, Record | Mapping | str) or not isinstance(earlier, Iterable | None):
        raise TypeError("earlier is a list of records, oldest first, as in earlier=[release_1, release_2].")
    found = []
    for index, old in enumerate(map(checked_record, () if earlier is None else earlier)):
        if old.unit in SECONDS_IN and data.unit in SECONDS_IN and old.unit != data.unit:
            factor = SECONDS_IN[old.unit] / SECONDS_IN[data.unit]
            if isinstance(old, FailureCounts):
                old = FailureCounts(old.counts, factor * old.ends, data.unit, start=old.start)
            else:
                old = FailureTimes(factor * old.times, factor * old.end, data.unit, start=old.start)
        elif old.unit and data.unit and old.unit != data.unit:
            raise DataError(f"Earlier release {index + 1} is in {old.unit}, but this one in {data.unit}. Use one unit.")
        found.append(old)
    return tuple(found)
