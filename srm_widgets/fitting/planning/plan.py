"""What a plan for the next intervals' effort would find, and when it would meet a target."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array, is_number, positive
from srm_widgets._text import counted, number, one_unit
from srm_widgets.charts import palette
from srm_widgets.charts.chart import Chart, Layer
from srm_widgets.charts.figure import Figure, OwnAxes, figure
from srm_widgets.data import checks, speech
from srm_widgets.fitting.confidence_region import BAND_LEVEL, allowed_drop, envelope
from srm_widgets.fitting.planning.answer import EffortAnswer
from srm_widgets.fitting.planning.charts import by_interval
from srm_widgets.fitting.planning.checks import by_covariate, check_can_change, effort_model, warnings
from srm_widgets.fitting.solution import Solution
from srm_widgets.fitting.wording import plural, premise, tally
from srm_widgets.models.base import Point
from srm_widgets.models.lookup import rank

MOST_INTERVALS = 500
_DRAWS = 20_000


def planned(fit: Solution, effort: Any, intervals: int | None, intensity: float | None) -> Plan:
    """The plan that a user asks for, once the request is known to make sense."""
    model = effort_model(fit)
    given, columns = by_covariate(effort, model, "effort"), []
    for name, recent in zip(model.covariates, model.later[0], strict=True):
        values = given.get(name, recent)
        columns.append(checks.amounts(np.atleast_1d(values), checks.numbered(f"Planned {name}, value")))
        if not len(columns[-1]):
            raise ValueError(f"The plan has no value for {name}. Give one, or leave it out for the recent effort.")
    longest = max(map(len, columns))
    intervals = longest if intervals is None else intervals
    if not is_number(intervals) or intervals not in range(longest, MOST_INTERVALS + 1):
        raise ValueError(
            f"A plan covers a whole number of intervals, from {longest} (the efforts that it lists) to "
            f"{MOST_INTERVALS}, not {intervals!r}."
        )
    efforts = np.column_stack([column.take(np.arange(int(intervals)), mode="clip") for column in columns])
    check_can_change(model, compress(model.covariates, ~np.isclose(efforts, model.later).all(axis=0)))
    return Plan(fit, efforts, None if intensity is None else positive(intensity, "The target failure rate"))


@dataclass(frozen=True, eq=False, repr=False)
class Plan(EffortAnswer):
    """The outcome of a plan for further effort. Future intervals are as long as the record's are on average."""

    _efforts: Array
    _target: float | None

    @property
    def failures(self) -> float:
        """The failures to expect over the whole plan."""
        return float(self._found.sum())

    @property
    def table(self) -> pd.DataFrame:
        """A row for each planned interval: its efforts, its `failures`, and the `remaining_faults` after it."""
        first, left = self._fit.problem.observations + 1, self._fit.remaining_faults - np.cumsum(self._found)
        outcome = {"failures": self._found, "remaining_faults": np.maximum(left, 0)}
        names = [f"{name} (effort)" if name in (*outcome, "interval") else name for name in self._fit.model.covariates]
        index = pd.RangeIndex(first, first + len(self._efforts), name="interval")
        return pd.DataFrame(self._efforts, index, names).assign(**outcome)

    def interval(self, level: float = 0.9) -> tuple[int, int]:
        """Give a range for the failures over the whole plan.

        It allows for chance, for any bursts, and for the doubt in a likelihood fit's
        parameters. It does not allow for the model being wrong.

        Parameters
        ----------
        level : float
            The chance that the range holds, between 0 and 1.

        Returns
        -------
        tuple of int
        """
        allowed_drop(level)
        low, high = np.quantile(self._draws, [(1 - level) / 2, (1 + level) / 2], method="nearest")
        return round(low), round(high)

    @cached_property
    def met_after(self) -> float | None:
        """The intervals after which the target is met, with the last effort going on; infinite for never.

        The rate is judged at the recent effort. Otherwise any target could be met by ceasing to
        test.
        """
        if self._target is None:
            return None
        fit, model, n = self._fit, effort_model(self._fit), self._fit.problem.observations
        i = np.arange(1.0, n + max(20 * n, len(self._efforts)) + 2)
        with np.errstate(all="ignore"):
            kept = model.planned(self._efforts).step(i, fit.point.shape)[1]
            rates = np.exp(fit.point.log_level + np.cumsum(kept) - kept) * model.step(i, fit.point.shape)[0]
        above = np.flatnonzero(rates[n:] > self._target * self._length)
        if not len(above):
            return 0.0
        return math.inf if above[-1] == len(i) - n - 1 else float(above[-1] + 1)

    def _warnings(self) -> list[str]:
        return warnings(self._fit, self._efforts)

    @property
    def _length(self) -> float:
        return self._fit.data.end / self._fit.problem.observations

    def _by(self, efforts: Array, count: Array, point: Point) -> Array:
        """The failures expected within so many intervals."""
        with np.errstate(all="ignore"):
            model = effort_model(self._fit).planned(efforts)
            return np.asarray(model.ahead(count * self._length, point, self._fit.data)[0])

    def _each(self, efforts: Array) -> Array:
        return np.diff(self._by(efforts, np.arange(1, len(self._efforts) + 1), self._fit.point), prepend=0)

    @cached_property
    def _found(self) -> Array:
        return self._each(self._efforts)

    @cached_property
    def _draws(self) -> Array:
        """Simulated totals, whose means are spread in logs so as to meet the fit's band."""
        rng, dispersion, means = np.random.default_rng(0), self._fit.misfit.widening, np.full(_DRAWS, self.failures)
        if self.failures > 1e-9 and (members := self._fit.widened) is not None:
            ends = envelope(members, lambda point: self._by(self._efforts, np.array([len(self._efforts)]), point))
            low, high = (max(end.item(), 1e-12) / self.failures for end in ends)
            deviates = rng.normal(size=_DRAWS) / math.sqrt(2 * allowed_drop(BAND_LEVEL))
            means *= np.where(deviates > 0, high, 1 / low) ** deviates
        return np.asarray(dispersion * rng.poisson(np.minimum(means / dispersion, 1e15)))

    def plot(self, *, ax: OwnAxes = None) -> Figure:
        """Draw the failures in each interval, past and planned.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Axes of your own to draw on.

        Returns
        -------
        matplotlib.figure.Figure
        """
        return figure(self.chart(), ax)

    def chart(self) -> Chart:
        fit, n, count = self._fit, self._fit.problem.observations, len(self._efforts)
        ahead = np.arange(n + 1, n + count + 1)
        layers = [
            Layer.of("This plan", "bars", ahead, self._found, palette.distinct([rank(fit.model), 2])[1], opacity=0.75),
            Layer.of("At the recent effort", "points", ahead, self._each(effort_model(fit).later), palette.DATA),
        ]
        if self._target:
            level = [self._target * self._length] * 2
            layers.append(Layer.of("Target", "line", [0.4, n + count + 0.6], level, palette.WARNING, dash="dotted"))
        return by_interval("Failures under the plan", fit, layers, ahead=count)

    def __str__(self) -> str:
        count, (low, high) = len(self._efforts), self.interval()
        found = plural(tally(self.failures), "failure")
        within = "the next interval" if count == 1 else f"the next {count:,} intervals"
        spread = "90% range" if self._fit.plausible else "90% range, for chance alone"
        return (
            f"{premise(self._fit)}, this plan finds about {found} in {within} "
            f"({spread}: {low:,} to {high:,}).{self._target_words}"
        )

    @property
    def _target_words(self) -> str:
        data, after = self._fit.data, self.met_after
        if self._target is None or after is None:
            return ""
        target = f" The target of {number(self._target, 3)} per {one_unit(data.unit)}, judged at the recent effort, is"
        if after in (0, math.inf):
            return f"{target} {'not met however long this goes on' if after else 'already met'}."
        wait = after * self._length
        date = speech.day(data, data.end + wait)
        when = f" (by {date})" if date else f" ({speech.roughly(data, wait)})" if data.unit else ""
        going_on = ", if the last effort goes on" * (after > len(self._efforts))
        return f"{target} met after {counted(int(after), 'interval')}{when}{going_on}."
