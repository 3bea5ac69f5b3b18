"""The discrete Cox models: interval i finds 1 − (1 − hᵢ)^g of the faults left, where g = exp(β·x)."""

import math
from abc import abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np
import scipy

from srm_widgets._numeric import Array, Num
from srm_widgets.models.axes import Chance, Factor, Known, Location, Positive, Real
from srm_widgets.models.base import Parameter
from srm_widgets.models.effort import EffortModel

_SHARE = r"p_i = \bigl[1 - (1 - h_i)^{g_i}\bigr] \prod_{k < i} (1 - h_k)^{g_k} \\ g_i = e^{\beta \cdot x_i} \\ h_i = "
_EFFORT = "Effort multiplies an interval's chance to find each fault, and each unit of it by the same factor. "
_CHANCE = Chance(box=(-24.0, 8.0), usual=(-5.0, 3.0), span=math.log(8))
_ESCAPE = Factor(lambda size: size.rows, box=(-8.0, 20.0), usual=(-3.0, 5.0), span=math.log(8))


class Cox(EffortModel):
    source = "Nagaraju, Jayasinghe and Fiondella (2020)"
    geometric_at: ClassVar[tuple[str, int] | None] = None
    """The limit at which the hazard is constant."""

    @abstractmethod
    def base(self, i: Array, *_: Any, **shape: Any) -> Num:
        """−ln(1 − hᵢ)."""

    def exposure(self, i: Array, drive: Num, shape: Known) -> Num:
        return self.base(i, **{each.name: shape[each.name] for each in self.baseline}) * np.exp(drive)

    def limit_name(self, runaways: Mapping[str, int]) -> str | None:
        if self.geometric_at and self.geometric_at in runaways.items():
            return "The best fit is a simpler model, Cox geometric, at the edge of this family."
        return None


class CoxGeometric(Cox):
    name = "cox_geometric"
    title = "Cox geometric"
    baseline = (Parameter("b", "Hazard", _axis=_CHANCE),)
    equation = _SHARE + "b"
    assumptions = _EFFORT + "With no effort, that chance is constant."

    def base(self, i: Array, b: Num) -> Num:
        return -np.log1p(-b)


class CoxNegativeBinomial(Cox):
    name = "cox_negative_binomial"
    title = "Cox negative binomial"
    baseline = (Parameter("b", "Final hazard", _axis=Chance(box=(-14.0, 8.0), usual=(-3.0, 3.0), span=math.log(4))),)
    equation = _SHARE + r"\frac{i\,b^2}{1 + b\,(i - 1)}"
    assumptions = _EFFORT + "A fault is found in two stages, so that chance rises towards b."

    def base(self, i: Array, b: Num) -> Num:
        return -np.log1p(-i * b**2 / (1 + b * (i - 1)))


class CoxWeibull2(Cox):
    name = "cox_weibull2"
    title = "Cox Weibull 2"
    baseline = (
        Parameter(
            "b", "Chance to escape", _axis=Factor(lambda size: size.rows**2, box=(-10.0, 18.0), usual=(-3.0, 5.0))
        ),
    )
    equation = _SHARE + "1 - b^{2i - 1}"
    assumptions = _EFFORT + "That chance also rises steadily with time."

    def base(self, i: Array, b: Num) -> Num:
        return (1 - 2 * i) * np.log(b)


class CoxWeibull3(Cox):
    name = "cox_weibull3"
    title = "Cox Weibull 3"
    baseline = (
        Parameter("b", "Exponent of time", _axis=Real(box=(-20.0, 20.0), usual=(-2.0, 3.0), span=1.5, limits=())),
        Parameter(
            "c",
            "First hazard",
            _axis=Positive(
                lambda size, known: (size.rows / 2) ** -known["b"] / size.rows, box=(-24.0, 18.0), usual=(-5.0, 3.0)
            ),
        ),
    )
    equation = _SHARE + r"1 - e^{-c\,i^b}"
    assumptions = _EFFORT + "That chance also rises or falls as a power of time."

    def base(self, i: Array, b: Num, c: Num) -> Num:
        return c * i**b


class CoxS(Cox):
    name = "cox_s"
    title = "Cox S"
    baseline = (
        Parameter("p", "Final hazard", _axis=Chance(True, box=(-24.0, 6.0), usual=(-4.0, 4.0), span=math.log(8))),
        Parameter("pi", "Slowness to learn", _axis=Factor(lambda size: size.rows, True, box=(-12.0, 16.0))),
    )
    favoured_limit = geometric_at = ("pi", -1)
    equation = _SHARE + r"p\,(1 - \pi^i)"
    assumptions = _EFFORT + "That chance also rises towards p, as the testers learn."

    def base(self, i: Array, p: Num, pi: Num) -> Num:
        return -np.log1p(p * np.expm1(i * np.log(pi)))


class CoxTruncatedLogistic(Cox):
    name = "cox_truncated_logistic"
    title = "Cox truncated logistic"
    baseline = (
        Parameter(
            "c",
            "Midpoint (interval)",
            _axis=Location(lambda size: 0.0, lambda size, known: known["d"], box=(-3.8, 4.6), usual=(-2.0, 3.0)),
        ),
        Parameter("d", "Spread (intervals)", _axis=Positive(lambda size, known: size.rows, box=(-8.0, 22.0))),
    )
    favoured_limit = geometric_at = ("c", -1)
    equation = _SHARE + r"\frac{1 - e^{-1/d}}{1 + e^{-(i - c)/d}}"
    assumptions = _EFFORT + "That chance also rises along a logistic curve."

    def base(self, i: Array, c: Num, d: Num) -> Num:
        return -np.log1p(np.expm1(-1 / d) * scipy.special.expit((i - c) / d))


class CoxSalviaBollinger(Cox):
    name = "cox_salvia_bollinger"
    title = "Cox Salvia-Bollinger"
    baseline = (Parameter("c", "Chance to escape", _axis=_ESCAPE),)
    equation = _SHARE + "1 - c/i"
    assumptions = _EFFORT + "That chance also rises very fast with time, which few records bear out."

    def base(self, i: Array, c: Num) -> Num:
        return np.log(i) - np.log(c)


class CoxGeneralisedSalviaBollinger(Cox):
    name = "cox_generalised_salvia_bollinger"
    title = "Cox generalised Salvia-Bollinger"
    baseline = (
        *CoxSalviaBollinger.baseline,
        # Measured against −ln c, so that the ridge towards an unbounded total lies along one axis.
        Parameter(
            "alpha",
            "Growth of the hazard",
            _axis=Positive(lambda size, known: -np.log(known["c"]) / size.rows, True, box=(-18.0, 24.0)),
        ),
    )
    favoured_limit = geometric_at = ("alpha", -1)
    equation = _SHARE + r"1 - \frac{c}{(i - 1)\,\alpha + 1}"
    assumptions = _EFFORT + "That chance also rises with time, at a pace α."

    def base(self, i: Array, c: Num, alpha: Num) -> Num:
        return np.log1p((i - 1) * alpha) - np.log(c)
