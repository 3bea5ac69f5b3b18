"""Checks the formulas of a user's own model before it is fitted."""

import itertools
from collections.abc import Callable, Iterator, Mapping

import numpy as np

from srm_widgets._numeric import Array, Num
from srm_widgets._text import listed, number
from srm_widgets.models import curves
from srm_widgets.models.axes import Size
from srm_widgets.models.base import Model, ModelError

Formulas = Mapping[str, Callable[..., Num]]
"""The methods `curve`, `log_curve` and `log_slope`, by name."""

_MOST_SHAPES = 27
_AGREEMENT = 1e-3


def usual_shapes(model: Model, size: Size) -> Iterator[dict[str, Num]]:
    """Values of the shape's parameters from across their usual ranges, the most central first."""
    axes = model.shape_axes()
    for shares in itertools.islice(itertools.product((0.55, 0.35, 0.75), repeat=len(axes)), _MOST_SHAPES):
        shape: dict[str, Num] = {}
        for (name, axis), share in zip(axes.items(), shares, strict=True):
            shape[name] = np.float64(axis.value(np.interp(share, (0, 1), axis.usual), size, shape))
        yield shape | model.inputs()


def check(model: Model, formulas: Formulas, size: Size, end: float) -> None:
    """Raises an error that names the place, if the curve is no growth curve or its slope is another curve's.

    A curve may fall for some values of its parameters, though not for all. A fit at such values fails.
    """
    if model.parameters[0].signed:
        raise ModelError(f"The first parameter of {model.name!r} multiplies its curve, so it cannot be signed.")
    t, shapes = curves.times_to_try(end), list(usual_shapes(model, size))
    heights = [_heights(model, formulas, t, shape) for shape in shapes]
    rising = [shape for shape, each in zip(shapes, heights, strict=True) if _rises(each, t <= end)]
    if not rising:
        raise _error(model, shapes[0], _why_not_rising(t, heights[0]))
    for shape in rising:
        curve = curves.bound(formulas["curve"], shape)
        start, last = curve(np.array([0.0, end]))
        if abs(start) > 1e-9 * last:
            cure = "No failures are expected before testing begins, so subtract the curve's value at 0"
            raise _error(model, shape, f"the curve starts at {number(start)}, not at 0. {cure}")
        if trouble := _disagreement(formulas, shape, t[t <= end]):
            raise _error(model, shape, trouble)


def _heights(model: Model, formulas: Formulas, t: Array, shape: dict[str, Num]) -> Array:
    try:
        # A fit tries many values at once, as columns.
        columns = {name: np.full((2, 1), value) for name, value in shape.items()}
        return np.asarray(np.broadcast_to(formulas["curve"](t, **columns), (2, len(t)))[0])
    except (TypeError, ValueError) as error:
        raise ModelError(
            f"The curve of {model.name!r} cannot be worked out: {error}. It must take {listed(['t', *shape])}, and "
            f"leave out the multiplier {model.level}. Each is an array, so use np.exp and np.where, not math or `if`."
        ) from error


def _rises(heights: Array, in_record: Array) -> bool:
    return bool(np.isfinite(seen := heights[in_record]).all() and seen[-1] > 0 and not curves.falls(heights).any())


def _why_not_rising(t: Array, heights: Array) -> str:
    if len(fallen := np.flatnonzero(curves.falls(heights))):
        at = fallen[0]
        before = f"{number(heights[at - 1])} at t = {number(t[at - 1])}" if at else "0 at t = 0"
        after = f"{number(heights[at])} at t = {number(t[at])}"
        return f"the curve falls from {before} to {after}. It counts all the failures so far, so it may never fall"
    if len(missing := np.flatnonzero(~np.isfinite(heights))):
        return f"the curve has no finite value at t = {number(t[missing[0]])}. Check its formula"
    return "the curve stays at 0. Check its formula"


def _disagreement(formulas: Formulas, shape: dict[str, Num], t: Array) -> str:
    """Where the model's logarithms do not match its curve, if they do not."""
    curve = curves.bound(formulas["curve"], shape)
    heights, slopes = curve(t), curves.slope(curve, t)
    # A derived slope is exact only where the curve is smooth, and rises by far more than its rounding.
    is_exact = (slopes * t > 1e-6 * np.maximum(heights, 1e-3)) & np.isclose(
        slopes, (curve(t * 1.0001) - curve(t * 0.9999)) / (2e-4 * t), rtol=_AGREEMENT / 10, atol=0
    )
    for method, what, true in (("log_curve", "height", heights), ("log_slope", "slope", slopes)):
        given = np.broadcast_to(np.exp(formulas[method](t, **shape)), t.shape)
        if len(wrong := np.flatnonzero(is_exact & ~np.isclose(given, true, rtol=_AGREEMENT, atol=0))):
            at = wrong[len(wrong) // 2]
            return (
                f"`{method}` gives a {what} of {number(given[at])} at t = {number(t[at])}, but the curve's {what} "
                f"there is {number(true[at])}. Correct `{method}`, or delete it and it will be derived from the curve"
            )
    return ""


def _error(model: Model, shape: dict[str, Num], trouble: str) -> ModelError:
    values = listed(f"{name} = {number(value)}" for name, value in shape.items())
    return ModelError(f"In the model {model.name!r}{f', with {values}' if shape else ''}, {trouble}.")
