"""Array types and small numerical helpers for every layer."""

import math
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Num: TypeAlias = Any
"""A float, or an array that broadcasts against the other arguments."""

_ONE_THREAD = 2**18
"""The most multiplications that OpenBLAS does without waking its threads."""


def ramp(value: float, low: float, high: float) -> float:
    """0 up to `low`, 1 from `high`, and a straight line between. It stands where a threshold would flip an answer."""
    return min(max((value - low) / (high - low), 0.0), 1.0)


def is_number(value: object) -> bool:
    """True for a finite real number; False for text, booleans, NaN and infinities."""
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def positive(value: Any, what: str) -> float:
    """The value, once it is known to be a finite number above 0."""
    if not is_number(value) or value <= 0:
        raise ValueError(f"{what} must be a number above 0, not {value!r}.")
    return float(value)


def plain(values: Array) -> Any:
    """A float for an array with no dimensions; any other array as it is."""
    return values if np.ndim(values) else float(values)


def within(values: Num, low: Num, high: Num) -> Num:
    """np.clip, whose checks take longer than its work on a few numbers."""
    return np.minimum(np.maximum(values, low), high)


def steps(totals: Array) -> Array:
    """The rise to each running total along the last axis: np.diff with prepend=0, which takes several times as long."""
    rises = totals.copy()
    rises[..., 1:] -= totals[..., :-1]
    return rises


def log1mexp(x: Num) -> Num:
    """ln(1 − eˣ) for x ≤ 0, in a form that keeps its digits at both ends."""
    return -np.log1p(1 / np.expm1(np.abs(np.minimum(x, 0.0))))


def log_difference(log_high: Num, log_low: Num) -> Num:
    """ln(high − low) from the two logarithms; either may be −∞."""
    return log_high + np.log(-np.expm1(np.fmin(log_low - log_high, 0.0)))


def product(left: Num, right: Num, dtype: type = float) -> Array:
    """left @ right, a few columns at a time. Once woken, BLAS's threads keep every core spinning for a tenth of a
    second, which costs far more than they save here, and most on a shared machine."""
    left, right = np.asarray(left, dtype), np.asarray(right, dtype)
    stacked = np.broadcast_shapes(left.shape[:-2], right.shape[:-2])
    result: Array = np.empty((*stacked, left.shape[-2], right.shape[-1]), dtype)
    width = max(_ONE_THREAD // math.prod(left.shape[-2:]), 1)
    for first in range(0, right.shape[-1], width):
        np.matmul(left, right[..., first : first + width], out=result[..., first : first + width])
    return result


def spread_indices(length: int, most: int) -> Array:
    """Up to `most` evenly spread indices into a sequence, with its first and last."""
    if length <= most:
        return np.arange(length)
    return np.linspace(0, length - 1, most).round().astype(int)


def whole(value: Any, what: str, least: int) -> int:
    """A whole number that a user gave."""
    if not is_number(value) or value < least or value % 1:
        raise ValueError(f"{what} must be a whole number, {least} or more, not {value!r}.")
    return int(value)
