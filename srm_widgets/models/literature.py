"""Six models against which papers often rank a new one. They are ranked only on request.

Each is written as a user's own model is: by its curve alone.
"""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import scipy

from srm_widgets._numeric import Num
from srm_widgets.models.axes import BY_KIND, Axis, Known, Positive
from srm_widgets.models.base import Parameter, Point
from srm_widgets.models.nhpp import NHPP

_INITIAL = Parameter("a", "Initial faults", "count")
_DETECTION = Parameter("b", "Detection rate", "rate")
_INTRODUCTION = Parameter("alpha", "Fault introduction rate", "rate")
_WIDE = Positive(lambda size, known: 1.0, usual=(-2.0, 5.0))
_INFLECTION = Parameter("beta", "Inflection factor", _axis=_WIDE)
_EFFORT = Parameter("r", "Total effort times detection rate")


class _FromLiterature(NHPP):
    family = "More from the literature"
    ranked_by_default = False


class YamadaImperfectExponential(_FromLiterature):
    name = "yamada_imperfect_exponential"
    title = "Yamada imperfect debugging, exponential"
    parameters = (_INITIAL, _DETECTION, _INTRODUCTION)
    equation = r"\mu(t) = \frac{ab}{\alpha + b}\,(e^{\alpha t} - e^{-bt})"
    assumptions = "Fixes add faults, so that the number of faults grows exponentially and has no total."
    source = "Yamada, Tokuno and Osaki (1992)"

    def curve(self, t: Num, b: Num, alpha: Num) -> Num:
        return b / (alpha + b) * (np.expm1(alpha * t) - np.expm1(-b * t))


class YamadaImperfectLinear(_FromLiterature):
    name = "yamada_imperfect_linear"
    title = "Yamada imperfect debugging, linear"
    parameters = (_INITIAL, _DETECTION, _INTRODUCTION)
    equation = r"\mu(t) = a\,[(1 - e^{-bt})(1 - \alpha/b) + \alpha t]"
    assumptions = "Fixes add faults at a steady rate, so there is no total."
    source = "Yamada, Tokuno and Osaki (1992)"

    def curve(self, t: Num, b: Num, alpha: Num) -> Num:
        return _with_new_faults(t, b, alpha)


class Pnz(_FromLiterature):
    name = "pnz"
    title = "Pham-Nordmann-Zhang"
    parameters = (_INITIAL, _DETECTION, _INTRODUCTION, _INFLECTION)
    equation = r"\mu(t) = \frac{a\,[(1 - e^{-bt})(1 - \alpha/b) + \alpha t]}{1 + \beta e^{-bt}}"
    assumptions = "Testers learn as they go, and fixes add faults at a steady rate, so there is no total."
    source = "Pham, Nordmann and Zhang (1999)"

    def curve(self, t: Num, b: Num, alpha: Num, beta: Num) -> Num:
        return _with_new_faults(t, b, alpha) / (1 + beta * np.exp(-b * t))


class PhamZhang(_FromLiterature):
    """Searched with the ratio c/a in place of c, so that a multiplies the whole curve."""

    name = "pham_zhang"
    title = "Pham-Zhang"
    parameters = (
        Parameter("a", "Faults that fixes add", "count"),
        _DETECTION,
        Parameter("c", "Initial faults", "count"),
        _INTRODUCTION,
        _INFLECTION,
    )
    equation = (
        r"\mu(t) = \frac{(c + a)(1 - e^{-bt}) - \frac{ab}{b - \alpha}(e^{-\alpha t} - e^{-bt})}{1 + \beta e^{-bt}}"
    )
    assumptions = "Testers learn as they go, and fixes add ever fewer faults. The total is c + a."
    source = "Pham and Zhang (1997)"
    rugged = True

    def curve(self, t: Num, b: Num, alpha: Num, beta: Num, ratio: Num) -> Num:
        return (_both_done(t, b, alpha) - ratio * np.expm1(-b * t)) / (1 + beta * np.exp(-b * t))

    def shape_axes(self) -> dict[str, Axis]:
        # Either rate may be the fast one, which gives the likelihood two tops.
        rate = replace(BY_KIND["rate"], usual=(-3.0, 5.0))
        ratio = Positive(lambda size, known: math.exp(-2), scanned=False, limits=())
        return {"b": rate, "alpha": rate, "beta": _WIDE, "ratio": ratio}

    def held_shape(self, fixed: Mapping[str, float]) -> dict[str, float]:
        held = {name: value for name, value in fixed.items() if name not in ("a", "c")}
        return held | ({"ratio": fixed["c"] / fixed["a"]} if {"a", "c"} <= fixed.keys() else {})

    def held_level(self, fixed: Mapping[str, float], shape: Known) -> Num | None:
        return np.log(fixed["c"] / shape["ratio"]) if "c" in fixed else super().held_level(fixed, shape)

    def values(self, point: Point) -> dict[str, Num]:
        values = super().values(point)
        return values | {"c": values["a"] * values.pop("ratio")}


class YamadaExponential(_FromLiterature):
    name = "yamada_exponential"
    title = "Yamada exponential effort"
    parameters = (_INITIAL, _EFFORT, Parameter("beta", "Decay rate of effort", "rate"))
    equation = r"\mu(t) = a\,[1 - \exp(-r\,(1 - e^{-\beta t}))]"
    assumptions = (
        "Testing effort dies away exponentially, so some faults are never found. Those are not counted as left."
    )
    source = "Yamada, Ohtera and Narihisa (1986)"

    def curve(self, t: Num, r: Num, beta: Num) -> Num:
        return -np.expm1(r * np.expm1(-beta * t))


class YamadaRayleigh(_FromLiterature):
    name = "yamada_rayleigh"
    title = "Yamada Rayleigh effort"
    parameters = (
        _INITIAL,
        _EFFORT,
        Parameter("beta", "Decay of effort", _axis=Positive(lambda size, known: size.time**-2, usual=(-5.0, 3.0))),
    )
    equation = r"\mu(t) = a\,[1 - \exp(-r\,(1 - e^{-\beta t^2/2}))]"
    assumptions = (
        "Testing effort rises and then dies away, so some faults are never found. Those are not counted as left."
    )
    source = "Yamada, Ohtera and Narihisa (1986)"

    def curve(self, t: Num, r: Num, beta: Num) -> Num:
        return -np.expm1(r * np.expm1(-beta * t * t / 2))


def _with_new_faults(t: Num, b: Num, alpha: Num) -> Num:
    """(1 − e^(−bt))(1 − α/b) + αt, as a sum of terms that do not cancel."""
    found = -np.expm1(-b * t)
    return found + alpha * (t * found - scipy.special.gammainc(2, b * t) / b)


def _both_done(t: Num, one: Num, other: Num) -> Num:
    """The chance that two waits in a row, with these rates, are over by t. It keeps its digits at equal rates."""
    slow, gap = np.minimum(one, other) * t, np.abs(one - other) * t
    return -np.expm1(-slow) - slow * np.exp(-slow) * scipy.special.exprel(-gap)
