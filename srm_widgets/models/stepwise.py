"""The base for models that go interval by interval, each of which finds a share of the faults that are left."""

import copy
from abc import abstractmethod
from typing import Any, Self

import numpy as np
import scipy

from srm_widgets._numeric import Array, Num
from srm_widgets.data.records import Record
from srm_widgets.models.axes import Known
from srm_widgets.models.base import Point, Terms
from srm_widgets.models.nhpp import NHPP

_FURTHEST = 20
"""Intervals are worked out one by one to this many times the record's length. Beyond, the last decay goes on."""


class Stepwise(NHPP):
    """Within an interval failures come evenly. Future intervals are as long as the record's are on average."""

    takes_times = False
    summarises = False
    edges: Array

    @abstractmethod
    def step(self, i: Array, shape: Known) -> tuple[Num, Num]:
        """For intervals 1, 2, …: the share of the faults left that each finds, and the log of the share it leaves."""

    def on(self, data: Record, method: str) -> Self:
        bound = copy.copy(self)
        bound.edges = np.append(0.0, data.to_counts().ends)
        return bound

    def log_curve(self, t: Num, **shape: Any) -> Num:
        found, _, _, _ = self._course(t, shape)
        return np.log(found)

    def log_slope(self, t: Num, **shape: Any) -> Num:
        _, pace, _, length = self._course(t, shape)
        return np.log(pace / length)

    def terms(self, data: Record, most: int | None) -> Terms:
        # Each interval's share is taken directly: as a difference of the curve, it loses its digits late in a test.
        counts = data.to_counts().counts.astype(float)
        i, log_factorials = np.arange(1.0, len(counts) + 1), scipy.special.gammaln(counts + 1).sum()

        def terms(shape: Known) -> tuple[Array, Array]:
            sensed, kept = self.step(i, shape)
            new = np.log(sensed) + np.cumsum(kept, axis=-1) - kept
            exposure = np.log(np.exp(new).sum(axis=-1))
            return new @ counts - data.n_failures * exposure - log_factorials, exposure

        return terms

    def remaining(self, t: Num, point: Point) -> Num:
        return np.exp(point.log_level) * self._course(t, point.shape)[2]

    def _course(self, t: Num, shape: Known) -> tuple[Num, Num, Num, Num]:
        """As shares of the total at time t: the faults found, those that this interval finds, and those left.
        Then the interval's length."""
        n, end = len(self.edges) - 1, self.edges[-1]
        place = np.where(t <= end, np.interp(t, self.edges, np.arange(n + 1.0)), n * t / end)
        done = np.floor(np.minimum(place, _FURTHEST * n + 100)).astype(int)
        sensed, kept = self.step(np.arange(1.0, done.max(initial=0) + 2), shape)
        left = np.exp(np.cumsum(kept, axis=-1) - kept)
        new = sensed * left
        found = np.cumsum(new, axis=-1) - new
        found, new, left, kept = (values[..., done] for values in (found, new, left, kept))
        within, beyond = np.minimum(place - done, 1), np.maximum(place - done - 1, 0)
        decay = np.exp(kept * beyond)
        steps = within + beyond * scipy.special.exprel(kept * beyond)
        length = np.append(np.diff(self.edges), end / n)[np.minimum(done, n)]
        course = found + new * steps, new * decay, left * (1 + np.expm1(kept) * within) * decay
        form = np.broadcast(t, *shape.values()).shape
        return *(np.reshape(values, form) for values in course), length  # type: ignore[return-value]
