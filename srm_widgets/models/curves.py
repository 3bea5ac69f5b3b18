"""What can be worked out from a curve alone: its slope, the height at which it ends, and where it falls.

A curve maps an array of times, along the last axis, to its heights at those times.
"""

from collections.abc import Callable, Mapping
from typing import TypeAlias

import numpy as np

from srm_widgets._numeric import Array, Num

Curve: TypeAlias = Callable[[Array], Array]

_STEP = 2e-3
"""As a share of the time. A smaller step would magnify the rounding in a formula such as 1 − exp(−bt)."""
_EVER = 4.0 ** np.arange(-25, 500)
_SHARES = np.union1d(np.linspace(0, 1, 25)[1:], np.geomspace(1e-4, 1e4, 25))


def bound(formula: Callable[..., Num], shape: Mapping[str, Num]) -> Curve:
    """The curve that a formula draws with these values of its parameters."""
    return lambda t: np.asarray(formula(t, **shape))


def slope(curve: Curve, t: Num) -> Array:
    """The curve's derivative, by central differences of the fourth order.

    The slope at time 0 is read where the curve first stands clear of its rounding.
    """
    if np.any(at_start := t < 1e-200):
        t = np.where(at_start, _per_curve(_EVER[(curve(_EVER) > 1e-6).argmax(axis=-1, keepdims=True)]), t)
    near, far = (curve(t * (1 + step)) - curve(t * (1 - step)) for step in (_STEP, 2 * _STEP))
    return np.asarray((8 * near - far) / (12 * _STEP * t))


def ceiling(curve: Curve) -> Array:
    """The height at which the curve levels off, or infinity if it never does.

    It is read at the latest time before the formula overflows. A curve that is still creeping up below 1 there is
    taken to end at 1, as a distribution function with a very heavy tail does.
    """
    heights = curve(_EVER)
    last = np.where(np.isnan(heights) | falls(heights), 0, np.arange(len(_EVER))).max(axis=-1, keepdims=True)
    before, end = (np.take_along_axis(heights, place, axis=-1) for place in (last - 1, last))
    return _per_curve(np.where(np.isclose(before, end, rtol=1e-6, atol=0), end, np.where(end <= 1, 1.0, np.inf)))


def _per_curve(values: Array) -> Array:
    """A column for many curves, and a plain number for one."""
    return values if values.ndim > 1 else values[0]


def times_to_try(end: float) -> Array:
    """Times all through a record of this length, and far beyond it."""
    return np.asarray(end * _SHARES)


def falls(heights: Array) -> Array:
    """Whether each height is below 0 or below an earlier one, by more than rounding explains."""
    highest = np.fmax.accumulate(np.fmax(heights, 0), axis=-1)
    return np.asarray(heights < highest * (1 - 1e-6) - 1e-13)
