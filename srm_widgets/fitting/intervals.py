"""Profile-likelihood intervals for the parameters."""

import functools
import itertools
import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import scipy

from srm_widgets._numeric import Array, Num
from srm_widgets.fitting.solution import Solution
from srm_widgets.models.base import Parameter

_FAR = math.log(1e4)
"""A bound this far beyond both the estimate and the record's own scale is taken to be no bound."""
_LARGEST_LOG = 600.0


class _Line(NamedTuple):
    """A parameter's whole domain laid out on the real line, with 0 at a value typical of the record."""

    value: Callable[[float], float]
    position: Callable[[float], float]
    ends: tuple[float, float]


def interval(best: Solution, parameter: Parameter, drop: float) -> tuple[float, float]:
    """The values at which the likelihood, with the other parameters refitted, has fallen by `drop`."""
    with np.errstate(all="ignore"):
        if parameter.name == best.model.break_name:
            return _break_interval(best, parameter.name, drop)
        line = _line(best, parameter)
        return _bound(best, parameter.name, line, -1, drop), _bound(best, parameter.name, line, 1, drop)


def _break_interval(best: Solution, name: str, drop: float) -> tuple[float, float]:
    """The interval of a change point, which ends at the first or the last break that was tried if not before.

    The χ² law does not hold for a break. On each side of the true one, the likelihood's greatest rise is nearly
    exponential, which asks for a greater drop: 3.68 for 95%, not 1.92."""
    drop = -math.log(1 - math.sqrt(math.erf(math.sqrt(drop))))
    breaks, heights = best.problem.break_profile
    first, last = np.flatnonzero(heights >= heights.max() - drop)[[0, -1]]
    excess = functools.cache(lambda at: _fall(best, name, at) - drop)
    brentq = functools.partial(scipy.optimize.brentq, xtol=1e-7 * breaks[-1])

    def end(outward: Array) -> float:
        for inside, outside in itertools.pairwise(outward):
            if excess(outside) > 0:
                # The heights of the tried breaks are estimates, so a refit may put even the inner one outside.
                return float(inside if excess(inside) > 0 else brentq(excess, inside, outside))
        return float(outward[-1])

    return end(breaks[first::-1]), end(breaks[last:])


def _fall(best: Solution, name: str, value: float) -> float:
    """How far the log-likelihood falls when one parameter is held at a value and the others are refitted."""
    held = replace(best.problem, fixed={**best.problem.fixed, name: value}).solve()[0]
    return min(max(best.optimum.value - held.value, 0), 1e6)


def _bound(best: Solution, name: str, line: _Line, side: int, drop: float) -> float:
    open_end = line.ends[side > 0]
    if best.runaways.get(name) == side:
        return open_end

    def excess(z: float) -> float:
        # The root of the fall is nearly straight in z, so the search for its zero is short.
        return math.sqrt(_fall(best, name, line.value(z))) - math.sqrt(drop)

    # From here on z counts outward, whichever side this is.
    inside = side * float(np.clip(line.position(best.params[name]), -_LARGEST_LOG, _LARGEST_LOG))
    last, step, before = max(inside, 0) + _FAR, 0.125, -math.sqrt(drop)
    while inside < min(last, _LARGEST_LOG):
        outside = max(inside + step, -_FAR)
        now = excess(side * outside)
        if now > 0:
            known = {inside: before, outside: now}
            root = scipy.optimize.brentq(
                lambda z, known=known: known.get(z) or excess(side * z), inside, outside, xtol=1e-7
            )
            return line.value(side * root)
        if step == 1 and inside > 2 and abs(now - before) < 0.01 * -now:
            break  # The profile has levelled off short of the drop.
        inside, step, before = outside, min(2 * step, 1), now
    return open_end


def _line(best: Solution, parameter: Parameter) -> _Line:
    problem, axis = best.problem, parameter.axis
    size, typical = problem.size, dict[str, Num]()
    for name, shape_axis in problem.model.shape_axes().items():
        typical[name] = shape_axis.value(0.0, size, typical)
    centre, next_up = (float(axis.value(x, size, typical)) for x in (0.0, 1.0))
    low, high = ends = axis.bounds(size, problem.fixed)
    if low == -math.inf:
        spread = next_up - centre
        return _Line(lambda z: centre + spread * math.sinh(z), lambda v: math.asinh((v - centre) / spread), ends)
    if high == math.inf:
        spread = centre - low if centre > low else max(size.failures, next_up - low)
        return _Line(lambda z: low + spread * math.exp(z), lambda v: float(np.log((v - low) / spread)), ends)
    return _Line(
        lambda z: low + (high - low) / (1 + math.exp(-z) / size.failures),
        lambda v: float(np.log(np.divide(v - low, high - v) / size.failures)),
        ends,
    )
