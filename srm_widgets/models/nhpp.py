"""Non-homogeneous Poisson processes: expected failures are a level times a curve."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from srm_widgets._numeric import Array, Num, log_difference, spread_indices, steps
from srm_widgets.data.records import FailureCounts, FailureTimes, Record
from srm_widgets.models import curve_check, curves
from srm_widgets.models.axes import Axis, Known, Size
from srm_widgets.models.base import Model, Point, Terms, checked_draw, is_bundled

_UNIT_SIZE = Size(1, 1.0, 1)
_PLAIN_REACH = 11.0
"""How far along an axis a user's `curve` is searched. Beyond that, a formula such as 1 − exp(−bt) is mostly rounding,
which a search would take for a better fit."""


class NHPP(Model):
    """The base class for a growth model of your own, in which the expected failures are μ(t) = a·F(t).

    Give the subclass a `name` and its `parameters`, with the multiplier a first, and write
    `curve`. The model can then be used by name everywhere, and has sliders. A `title`, an
    `equation` in LaTeX, `assumptions` and a `source` are optional. Before each fit, the
    curve is checked: it must start at 0 and never fall.

    Examples
    --------
    >>> class Hyperbola(srm.NHPP):
    ...     name = "hyperbola"
    ...     parameters = (srm.Parameter("a", "Total faults", "count"), srm.Parameter("h", "Half-way time", "time"))
    ...
    ...     def curve(self, t, h):
    ...         return t / (t + h)
    >>> round(srm.fit("hyperbola", srm.datasets.load("musa_sys1")).params["a"])
    172
    """

    level_scales_mean = True

    def __init_subclass__(cls, **options: Any) -> None:
        if "name" in vars(cls) and cls.curve is NHPP.curve and cls.log_curve is NHPP.log_curve:
            raise TypeError(f"The model {cls.name!r} needs a method `curve(self, t, ...)` that gives F(t).")
        super().__init_subclass__(**options)

    def curve(self, t: Num, *_: Any, **shape: Any) -> Num:
        """The curve F(t), which is the expected failures by time t, divided by the first parameter.

        Parameters
        ----------
        t : numpy.ndarray
            The times.
        **shape : numpy.ndarray
            The other parameters, by name.

        Returns
        -------
        numpy.ndarray
        """
        return np.exp(self.log_curve(t, **shape))

    def log_curve(self, t: Num, *_: Any, **shape: Any) -> Num:
        """The logarithm of the curve. You may write it in place of `curve`, to keep digits where F is tiny.

        Parameters
        ----------
        t : numpy.ndarray
            The times.
        **shape : numpy.ndarray
            The other parameters, by name.

        Returns
        -------
        numpy.ndarray
        """
        return np.log(np.maximum(self.curve(t, **shape), 0))

    def log_slope(self, t: Num, *_: Any, **shape: Any) -> Num:
        """The logarithm of the curve's slope. It is derived from the curve; if you write it, it is checked.

        Parameters
        ----------
        t : numpy.ndarray
            The times.
        **shape : numpy.ndarray
            The other parameters, by name.

        Returns
        -------
        numpy.ndarray
        """
        return np.log(np.maximum(curves.slope(curves.bound(self.curve, shape), t), 0))

    def check_formulas(self, size: Size, end: float) -> None:
        if not is_bundled(type(self)):
            formulas = {name: getattr(self, name) for name in ("curve", "log_curve", "log_slope")}
            curve_check.check(self, formulas, size, end)

    def fall(self, point: Point, end: float) -> float | None:
        if is_bundled(type(self)):
            return None
        times = curves.times_to_try(end)
        return next(iter(times[curves.falls(self.curve(times, **point.shape))].tolist()), None)

    def shape_axes(self) -> dict[str, Axis]:
        axes = super().shape_axes()
        if is_bundled(type(self)) or type(self).curve is NHPP.curve:
            return axes
        return {
            name: replace(axis, box=(max(axis.box[0], -_PLAIN_REACH), min(axis.box[1], _PLAIN_REACH)))
            for name, axis in axes.items()
        }

    @property
    def _ends_at_one(self) -> bool:
        """The bundled models that are written in logarithms end at 1, if they end at all. Others are measured."""
        return is_bundled(type(self)) and type(self).curve is NHPP.curve

    def _log_ceiling(self, shape: Known) -> Num:
        if self._ends_at_one:
            return 0.0 if self.total else np.inf
        return np.log(curves.ceiling(curves.bound(self.curve, shape)))

    @cached_property
    def runs_out(self) -> bool:
        if self._ends_at_one:
            return super().runs_out
        with np.errstate(all="ignore"):
            return any(self._log_ceiling(shape) < np.inf for shape in curve_check.usual_shapes(self, _UNIT_SIZE))

    def singular_at_zero(self) -> bool:
        shape: dict[str, Num] = {}
        for name, axis in self.shape_axes().items():
            shape[name] = axis.value(np.array(axis.usual), _UNIT_SIZE, shape)
        if type(self).log_slope is NHPP.log_slope:
            # A derived slope has no value at 0 itself, so this asks whether it settles on the way there.
            near, nearer = (self.log_slope(np.array([t]), **shape) for t in (1e-7, 1e-8))
            return not (np.abs(near - nearer) < 0.01).all()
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
        found = np.where(t > 0, self.log_curve(t, **point.shape), -np.inf)
        return np.exp(point.log_level + log_difference(self._log_ceiling(point.shape), found))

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
