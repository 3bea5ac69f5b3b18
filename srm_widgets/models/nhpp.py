"""Non-homogeneous Poisson processes: expected failures are a level times a curve."""

import math
from abc import abstractmethod
from typing import Any

import numpy as np

from srm_widgets._numeric import Array, Num, log_difference, spread_indices, steps
from srm_widgets.data.records import FailureCounts, FailureTimes, Record
from srm_widgets.models.axes import Known, Size
from srm_widgets.models.base import Model, Point, Terms, checked_draw


class NHPP(Model):
    """The base for a model μ(t) = a·F(t), and for models of your own.

    List a first in `parameters`. Then write `log_curve`, ln F(t), and `log_slope`, ln F′(t), with numpy; each takes
    t and the other parameters by name. If a is of kind "count", it is the total of faults, and F must rise to 1.
    """

    level_scales_mean = True

    @abstractmethod
    def log_curve(self, t: Num, *_: Any, **shape: Any) -> Num:
        """ln F(t)."""

    @abstractmethod
    def log_slope(self, t: Num, *_: Any, **shape: Any) -> Num:
        """ln F′(t)."""

    def singular_at_zero(self) -> bool:
        shape: dict[str, Num] = {}
        for name, axis in self.shape_axes().items():
            shape[name] = axis.value(np.array(axis.usual), Size(1, 1.0, 1), shape)
        return not np.isfinite(self.log_slope(np.zeros(1), **shape)).all()

    def terms(self, data: Record, most: int | None) -> Terms:
        if isinstance(data, FailureCounts):
            return self._count_terms(data, most)
        times, weights = summarise(data.to_times().times, most)
        end = np.array([data.end])

        def terms(shape: Known) -> tuple[Array, Array]:
            exposure = self.log_curve(end, **shape)
            return (self.log_slope(times, **shape) - exposure) @ weights, exposure[..., 0]

        return terms

    def _count_terms(self, data: FailureCounts, most: int | None) -> Terms:
        ends, totals = data.cumulative()
        if most is not None and len(ends) > most:
            by_failures = np.searchsorted(totals, np.linspace(0, data.n_failures, most // 2))
            kept = np.union1d(spread_indices(len(ends), most // 2), by_failures)
            ends, totals = ends[kept], totals[kept]
        counts = steps(totals)
        # Empty intervals add nothing of their own, so the curve is needed only around the others and at the end.
        needed = (counts > 0) | np.append(counts[1:] > 0, True)
        ends, counts = ends[needed], counts[needed]
        occupied = np.flatnonzero(counts)
        weights = counts[occupied].astype(float)
        log_factorials = sum(map(math.lgamma, (weights[weights > 1] + 1).tolist()))
        after_first, previous = occupied > 0, occupied - 1

        def terms(shape: Known) -> tuple[Array, Array]:
            curve = self.log_curve(ends, **shape)
            before = np.where(after_first, curve[..., previous], -np.inf)
            shares = log_difference(curve[..., occupied], before) - curve[..., -1:]
            return shares @ weights - log_factorials, curve[..., -1]

        return terms

    def mean(self, t: Num, point: Point) -> Num:
        return np.where(t > 0, np.exp(point.log_level + self.log_curve(t, **point.shape)), 0.0)

    def intensity(self, t: Num, point: Point) -> Num:
        # The slope at 0 is a limit from the right, which a formula in ln t cannot take by itself.
        return np.exp(point.log_level + self.log_slope(np.maximum(t, 1e-300), **point.shape))

    def remaining(self, t: Num, point: Point) -> Num:
        if self.total is None:
            return np.full(np.broadcast(t, point.log_level).shape, np.inf)
        return np.exp(point.log_level + log_difference(0.0, np.where(t > 0, self.log_curve(t, **point.shape), -np.inf)))

    def ahead(self, wait: Num, point: Point, data: Record) -> tuple[Num, Num]:
        later = data.end + wait
        growth = log_difference(*(self.log_curve(np.asarray(t), **point.shape) for t in (later, data.end)))
        return np.exp(point.log_level + growth), self.intensity(later, point)

    def reliability(self, mission: Num, point: Point, data: Record) -> Num:
        return np.exp(-self.ahead(mission, point, data)[0])

    def mttf(self, point: Point, data: Record) -> Num:
        # With a finite total there may never be another failure, so the true mean is infinite. The field uses 1/λ.
        return 1 / self.intensity(data.end, point)

    def gap_hazard(self, done: Array, wait: Array, point: Point, data: FailureTimes) -> tuple[Array, Array]:
        last = np.append(0.0, data.times)[done]
        curves = (np.where(t > 0, self.log_curve(t, **point.shape), -np.inf) for t in (last + wait, last))
        slope = self.log_slope(np.maximum(last + wait, 1e-300), **point.shape)
        return point.log_level + slope, np.exp(point.log_level + log_difference(*curves))

    def simulate(self, point: Point, frame: Record, rng: np.random.Generator) -> Record:
        if isinstance(frame, FailureCounts):
            means = np.maximum(np.diff(self.mean(frame.ends, point), prepend=0), 0)
            return FailureCounts(rng.poisson(checked_draw(means), len(means)), frame.ends)
        total = checked_draw(float(self.mean(np.array(frame.end), point)))
        targets = np.sort(rng.uniform(0, total, rng.poisson(total)))
        # The curve is inverted on a grid, fine near 0 where it may be steep, and the result refined by halving.
        grid = frame.end * np.union1d(np.linspace(0, 1, 1001), np.geomspace(1e-30, 1, 1000))
        above = np.searchsorted(np.maximum.accumulate(self.mean(grid, point)), targets).clip(1, len(grid) - 1)
        low, high = grid[above - 1], grid[above]
        for _ in range(16):
            middle = (low + high) / 2
            short = self.mean(middle, point) < targets
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return FailureTimes(np.sort(high), frame.end)


def summarise(times: Array, most: int | None) -> tuple[Array, Array]:
    """Mean times of runs of failures, with their sizes. Runs are shortest at both ends, where the curves bend most."""
    if most is None or len(times) <= most:
        return times, np.ones(len(times))
    edges = np.unique((len(times) * np.sin(np.linspace(0, np.pi / 2, most + 1)) ** 2).round().astype(int))
    sizes = np.diff(edges).astype(float)
    return np.add.reduceat(times, edges[:-1]) / sizes, sizes
