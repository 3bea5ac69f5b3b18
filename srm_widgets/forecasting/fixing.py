"""How long defects stay open, allowing for those that still are."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from srm_widgets._numeric import Array, Num, plain
from srm_widgets._text import units
from srm_widgets.analysis.result import Result
from srm_widgets.charts import palette
from srm_widgets.charts.chart import Axis, Chart, Layer
from srm_widgets.charts.figure import Figure, OwnAxes, figure
from srm_widgets.data import speech
from srm_widgets.data.base import details_of
from srm_widgets.data.checks import DataError
from srm_widgets.data.records import FailureCounts, Record
from srm_widgets.model_free.constants import CLOSING

_BANDS = np.append(0, 0.5 ** np.arange(8, -4, -1))
"""Where each band of age starts, in record lengths. The last has no end."""
_STRETCHES = 12
_LEANING = 3
"""The closings that the whole record counts for, in a class's time to fix."""
_INSTANT = 1e-6
"""In record lengths: a fix that takes no longer is said to take no time."""


@dataclass(frozen=True, eq=False)
class Lives:
    """When each defect was opened, and when it was closed or, if it is open, the record's end."""

    opened: Array
    until: Array
    is_closed: Array
    end: float
    paired: bool
    whole: Lives | None = None
    """For one class of defects, the lives of all, on which it leans."""

    @classmethod
    def of(cls, data: Record) -> Lives:
        if (closings := details_of(data).closed) is None:
            cure = "Read a tracker's export with its resolved dates, or give closed=."
            raise DataError(f"This record does not say when its defects were closed. {cure}")
        opened, is_closed = data.to_times().times, ~np.isnan(closings.times)
        until = np.where(is_closed, closings.times, data.end)
        if isinstance(data, FailureCounts):
            # Both are known only to an interval. Its middle stands for each, so that no age is too long on average.
            middles = np.append(data.ends - np.diff(data.ends, prepend=0) / 2, data.end)
            opened = np.repeat(middles[:-1], data.counts.astype(np.intp))
            until = middles[np.where(is_closed, np.searchsorted(data.ends, until), -1)]
        return cls(opened, until, is_closed, data.end, closings.paired)

    def of_class(self, members: Array) -> Lives:
        """The lives of the defects that this mask marks."""
        return Lives(self.opened[members], self.until[members], self.is_closed[members], self.end, self.paired, self)

    @property
    def ages(self) -> Array:
        return np.asarray(self.until - self.opened)

    @cached_property
    def _hazards(self) -> tuple[Array, Array]:
        """The starts of the bands of age, and the closings per unit of open time in each."""
        # Where it is not known which were closed, only the overall pace is.
        starts = self.end * (_BANDS if self.paired else _BANDS[:1])
        edges, closings, exposures = np.append(starts, np.inf), np.zeros(len(starts)), np.zeros(len(starts))
        stops, ages = np.linspace(0, self.end, _STRETCHES + 1), self.ages
        weights = 0.5 ** ((1 - stops[1:] / self.end) / CLOSING.half_life)
        # Each pass takes in all that came before its stop, so its weight is its stretch's less the next one's.
        for stop, weight in zip(stops[1:], -np.diff(weights, append=0), strict=True):
            lived = np.sort(np.minimum(ages, stop - self.opened).clip(0))
            k = np.searchsorted(lived, edges)
            spent = np.append(0, np.cumsum(lived))[k] + (len(lived) - k) * np.minimum(edges, self.end)
            exposures += weight * np.diff(spent)
            closings += weight * np.histogram(ages[self.is_closed & (self.until <= stop)], edges)[0]
        if self.whole:
            # The class keeps the whole's shape, at a pace of its own, except where it has the closings to differ.
            _, usual = self.whole._hazards  # noqa: SLF001 - of this same class
            usual = usual * (closings.sum() + _LEANING) / (exposures @ usual + _LEANING)
            return starts, (closings + _LEANING) / (exposures + _LEANING / usual)
        # Each band also leans on the one before it, by as much as one closing.
        hazards, before = np.empty(len(starts)), (closings.sum() + 0.5) / (exposures.sum() + self.end / 100)
        for band in range(len(starts)):
            hazards[band] = (closings[band] + 1) / (exposures[band] + 1 / before)
            before = CLOSING.slowing * hazards[band]
        return starts, hazards

    def closed_since(self, start: float) -> tuple[int, float]:
        """How many have been closed since a time, and how many would have been at the record's own pace."""
        ages = self.ages
        expected = self.cumulative_hazard(ages) - self.cumulative_hazard(np.clip(start - self.opened, 0, ages))
        return int((self.is_closed & (self.until > start)).sum()), float(expected.sum())

    def cumulative_hazard(self, age: Num) -> Array:
        """The hazard of being closed, added up to an age. If it is H, the chance of staying open so long is exp(−H)."""
        starts, hazards = self._hazards
        k = np.searchsorted(starts, age, side="right") - 1
        return np.asarray(np.append(0, np.cumsum(hazards[:-1] * np.diff(starts)))[k] + hazards[k] * (age - starts[k]))


@dataclass(frozen=True, eq=False, repr=False)
class TimeToFix(Result):
    """How long defects stay open. It is Kaplan and Meier's estimate, which allows for those still open."""

    _data: Record
    _lives: Lives

    @cached_property
    def _steps(self) -> tuple[Array, Array]:
        ages = self._lives.ages
        steps, closings = np.unique(ages[self._lives.is_closed], return_counts=True)
        at_risk = len(ages) - np.searchsorted(np.sort(ages), steps)
        return np.append(0.0, steps), np.append(1.0, np.cumprod(1 - closings / at_risk))

    def still_open(self, age: ArrayLike) -> Any:
        """Give the share of defects that are still open at some age.

        Parameters
        ----------
        age : float or array
            The time since a defect was found.

        Returns
        -------
        float or numpy.ndarray
        """
        steps, shares = self._steps
        return plain(shares[(np.searchsorted(steps, np.asarray(age, float), side="right") - 1).clip(0)])

    @property
    def median(self) -> float:
        """The age by which half are closed; infinite if the record does not show one."""
        steps, shares = self._steps
        return float(np.min(steps[shares <= 0.5 + 1e-12], initial=math.inf))

    def plot(self, *, ax: OwnAxes = None) -> Figure:
        """Draw the share of defects that are still open, by their age.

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
        oldest = float(self._lives.ages.max(initial=0)) or self._data.end
        ages = np.linspace(0, min(oldest, 20 * self.median) or oldest, 400)
        label, y = "Still open, allowing for those not yet closed", Axis("Share still open", 0.0, 1.02)
        layers = [Layer.of(label, "steps", ages, self.still_open(ages), palette.MAIN)]
        return Chart.around("Time to fix", f"Age ({units(self._data.unit)})", y, layers)

    def __str__(self) -> str:
        if not self._lives.paired and (closings := self._lives.is_closed.sum()):
            # Little's law, which holds whichever were closed.
            return f"On average a defect stays open for {speech.about(self._data, self._lives.ages.sum() / closings)}."
        count = int(self._lives.is_closed.sum())
        closed = f"{count:,} of {len(self._lives.opened):,} {'has' if count == 1 else 'have'} been closed."
        if self.median == math.inf:
            return f"{closed} That is too few to tell how long a fix takes."
        at_once = "in the interval in which it is found" if self._data.kind == "counts" else "as soon as it is found"
        when = f"within {speech.about(self._data, self.median)}" if self.median > _INSTANT * self._data.end else at_once
        return f"{closed} Allowing for those still open, a defect has an even chance of being closed {when}."
