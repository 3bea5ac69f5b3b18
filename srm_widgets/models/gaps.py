"""The base for models of the time between failures, whose hazard depends on how many faults have been fixed."""

import math
from abc import abstractmethod

import numpy as np

from srm_widgets._numeric import Array, Num
from srm_widgets.data.records import FailureTimes, Record
from srm_widgets.models.axes import Known
from srm_widgets.models.base import Model, Point, Terms, checked_draw


class GapModel(Model):
    """Before failure i, and x after the last one, the hazard is level × h(i, x)."""

    family = "Time between failures"
    takes_counts = False

    @abstractmethod
    def log_hazard(self, i: Num, x: Num, shape: Known) -> Num:
        """ln h(i, x)."""

    def exposure(self, i: Num, x: Num, shape: Known) -> Num:
        """The integral of h from 0 to x. This one is for a hazard that is constant between failures."""
        return np.exp(self.log_hazard(i, x, shape)) * x

    @abstractmethod
    def advance(self, done: int, t: Num, point: Point) -> tuple[Num, Num]:
        """The expected new failures, and the intensity, t after failure number `done`."""

    def terms(self, data: Record, most: int | None) -> Terms:
        record = data.to_times()
        index, gaps, weights = _summarise(record, most)
        upcoming, tail = np.array([record.n_failures + 1.0]), np.array([record.tail])

        def terms(shape: Known) -> tuple[Array, Array]:
            exposure = np.log(
                self.exposure(index, gaps, shape) @ weights + self.exposure(upcoming, tail, shape)[..., 0]
            )
            return (self.log_hazard(index, gaps, shape) - exposure[..., None]) @ weights, exposure

        return terms

    def mean(self, t: Num, point: Point) -> Num:
        return self.advance(0, t, point)[0]

    def intensity(self, t: Num, point: Point) -> Num:
        return self.advance(0, t, point)[1]

    def remaining(self, t: Num, point: Point) -> Num:
        return np.full(np.broadcast(t, point.log_level).shape, np.inf)

    def ahead(self, wait: Num, point: Point, data: Record) -> tuple[Num, Num]:
        return self.advance(data.n_failures, wait, point)

    def reliability(self, mission: Num, point: Point, data: Record) -> Num:
        i, waited = data.n_failures + 1, data.to_times().tail
        more = self.exposure(i, waited + mission, point.shape) - self.exposure(i, waited, point.shape)
        return np.exp(-np.exp(point.log_level) * more)

    def mttf(self, point: Point, data: Record) -> Num:
        return np.exp(-point.log_level - self.log_hazard(data.n_failures + 1, 0.0, point.shape))

    def gap_hazard(self, done: Array, wait: Array, point: Point, data: FailureTimes) -> tuple[Array, Array]:
        hazard = point.log_level + self.log_hazard(done + 1.0, wait, point.shape)
        return hazard, np.exp(point.log_level) * self.exposure(done + 1.0, wait, point.shape)

    def wait_for(self, i: Array, exposure: Array, shape: Known) -> Num:
        """The inverse of `exposure`."""
        return exposure * np.exp(-self.log_hazard(i, 0.0, shape))

    def simulate(self, point: Point, frame: Record, rng: np.random.Generator) -> Record:
        gaps = np.empty(0)
        while gaps.sum() <= frame.end:
            i = np.arange(len(gaps) + 1.0, 2 * checked_draw(len(gaps)) + 65)
            exposures = rng.exponential(size=len(i)) * np.exp(-point.log_level)
            gaps = np.append(gaps, self.wait_for(i, exposures, point.shape))
        times = np.cumsum(gaps)
        return FailureTimes(times[times <= frame.end], frame.end)


def _summarise(data: FailureTimes, most: int | None) -> tuple[Array, Array, Array]:
    """Failure numbers, gaps and weights. A long record is reduced to means over neighbours with similar gaps."""
    n = data.n_failures
    index, gaps = np.arange(1.0, n + 1), data.gaps
    if most is None or n <= 4 * most:
        return index, gaps, np.ones(n)
    side = 2 * math.isqrt(most)
    run = (side * 2 / np.pi * np.arcsin(np.sqrt((index - 0.5) / n))).astype(int)
    order = np.lexsort((gaps, run))
    run_sizes = np.bincount(run)
    rank = (np.arange(n) + 0.5 - (np.cumsum(run_sizes) - run_sizes)[run]) / run_sizes[run]
    cell = run * side + (side * 2 / np.pi * np.arcsin(np.sqrt(rank))).astype(int)
    starts = np.flatnonzero(np.diff(cell, prepend=-1))
    sizes = np.diff(starts, append=n).astype(float)
    return np.add.reduceat(index[order], starts) / sizes, np.add.reduceat(gaps[order], starts) / sizes, sizes
