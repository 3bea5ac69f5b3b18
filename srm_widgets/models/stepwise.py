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

    def continued(self, whole: Record) -> Self:
        return self.on(whole, "ml")

    def log_curve(self, t: Num, **shape: Any) -> Num:
        done, within, beyond = self._place(t)
        new, _, kept = self._shares(done, shape)
        steps = within + beyond * scipy.special.exprel(kept[..., done] * beyond) if beyond.any() else within
        return _formed(np.log((new.cumsum(axis=-1) - new)[..., done] + new[..., done] * steps), t, shape)

    def log_slope(self, t: Num, **shape: Any) -> Num:
        done, _, beyond = self._place(t)
        new, _, kept = self._shares(done, shape)
        lengths = np.append(np.diff(self.edges), self.edges[-1] / (len(self.edges) - 1))
        return _formed(
            np.log(new)[..., done] + kept[..., done] * beyond - np.log(lengths.take(done, mode="clip")), t, shape
        )

    def terms(self, data: Record, most: int | None) -> Terms:
        # Each interval's share is taken directly: as a difference of the curve, it loses its digits late in a test.
        counts = data.to_counts().counts.astype(float)
        i, log_factorials = np.arange(1.0, len(counts) + 1), scipy.special.gammaln(counts + 1).sum()

        def terms(shape: Known) -> tuple[Array, Array]:
            new = self._log_shares(i, shape)
            exposure = np.log(np.exp(new).sum(axis=-1))
            return new @ counts - data.n_failures * exposure - log_factorials, exposure

        return terms

    def _log_shares(self, i: Array, shape: Known) -> Array:
        sensed, kept = self.step(i, shape)
        return np.asarray(np.log(sensed) + kept.cumsum(axis=-1) - kept)

    def remaining(self, t: Num, point: Point) -> Num:
        done, within, beyond = self._place(t)
        _, left, kept = (values[..., done] for values in self._shares(done, point.shape))
        share = left * (1 + np.expm1(kept) * within) * np.exp(kept * beyond)
        return np.exp(point.log_level) * _formed(share, t, point.shape)

    def _place(self, t: Num) -> tuple[Array, Array, Array]:
        """The whole intervals done by time t, the part of the next, and any further ones beyond those worked out."""
        n, end = len(self.edges) - 1, self.edges[-1]
        place = np.where(t <= end, np.interp(t, self.edges, np.arange(n + 1.0)), n * t / end)
        done = np.floor(np.minimum(place, _FURTHEST * n + 100)).astype(int)
        return done, np.minimum(place - done, 1), np.maximum(place - done - 1, 0)

    def _shares(self, done: Array, shape: Known) -> tuple[Array, Array, Array]:
        """For each interval that is needed: the shares of the total that it finds and starts with, and `step`'s log."""
        sensed, kept = self.step(np.arange(1.0, done.max(initial=0) + 2), shape)
        left = np.exp(kept.cumsum(axis=-1) - kept)
        return sensed * left, left, kept


def _formed(values: Array, t: Num, shape: Known) -> Array:
    return values.reshape(np.broadcast(t, *shape.values()).shape)
