"""Finite models built on the gamma distribution: of the time to find a fault, or (Pareto) of the faults' rates."""

import numpy as np
import scipy

from srm_widgets._numeric import Num, log1mexp
from srm_widgets.models.axes import Positive
from srm_widgets.models.base import Parameter
from srm_widgets.models.exponential import CONCAVE, TOTAL
from srm_widgets.models.nhpp import NHPP

S_SHAPED = "Finite faults, S-shaped"
FLEXIBLE = "Finite faults, flexible shape"


class Pareto(NHPP):
    name = "pareto"
    title = "Pareto"
    family = CONCAVE
    parameters = (
        TOTAL,
        Parameter("scale", "Time scale", "time"),
        # Measured like this, Musa-Okumoto (shape → 0) and Goel-Okumoto (scale → ∞) each lie along one axis.
        Parameter("shape", "Shape", _axis=Positive(lambda size, known: 1 + known["scale"] / size.time)),
    )
    equation = r"\mu(t) = a\,\bigl(1 - (1 + t/\text{scale})^{-\text{shape}}\bigr)"
    assumptions = "Faults differ in how often they fail, by a gamma distribution, so the big ones are found first."
    source = "Littlewood (1984)"

    def log_curve(self, t: Num, scale: Num, shape: Num) -> Num:
        return log1mexp(-shape * np.log1p(t / scale))

    def log_slope(self, t: Num, scale: Num, shape: Num) -> Num:
        return np.log(shape / scale) - (shape + 1) * np.log1p(t / scale)


class DelayedS(NHPP):
    name = "delayed_s"
    title = "Delayed S-shaped"
    family = S_SHAPED
    parameters = (TOTAL, Parameter("b", "Detection rate", "rate"))
    equation = r"\mu(t) = a\,\bigl(1 - (1 + bt)\,e^{-bt}\bigr)"
    assumptions = "A fault is first detected and then isolated, each at rate b, so the count starts slowly."
    source = "Yamada, Ohba and Osaki (1983)"

    def log_curve(self, t: Num, b: Num) -> Num:
        x = b * t
        series = 2 * np.log(x) - np.log(2) + np.log1p(x * (x / 4 - 2 / 3 - x * x / 15))
        return np.where(x < 1e-3, series, log1mexp(np.log1p(x) - x))

    def log_slope(self, t: Num, b: Num) -> Num:
        return 2 * np.log(b) + np.log(t) - b * t


class Gamma(NHPP):
    name = "gamma"
    title = "Gamma"
    family = FLEXIBLE
    parameters = (
        TOTAL,
        Parameter("shape", "Shape"),
        # The total grows only as rate^−shape, so the box reaches far enough for it to pass any bound.
        Parameter(
            "rate",
            "Rate",
            "rate",
            _axis=Positive(lambda size, known: known["shape"] / size.time, box=(-300.0, 12.0), usual=(-4.5, 1.5)),
        ),
    )
    equation = r"\mu(t) = a \int_0^{\text{rate}\cdot t} \frac{x^{\text{shape}-1} e^{-x}}{\Gamma(\text{shape})}\,dx"
    assumptions = "The time to find a fault is gamma distributed. Shape 1 is Goel-Okumoto; 2 is delayed S-shaped."
    source = "Generalises Yamada, Ohba and Osaki (1983)"

    def log_curve(self, t: Num, shape: Num, rate: Num) -> Num:
        k, x = np.broadcast_arrays(shape, rate * t)
        lower = scipy.special.gammainc(k, x)
        result = np.array(np.log(lower))
        if (full := lower > 0.999).any():
            result[full] = np.log1p(-scipy.special.gammaincc(k[full], x[full]))
        if (underflow := lower < 1e-290).any():
            k, x = k[underflow], x[underflow]
            series = scipy.special.hyp1f1(1, k + 1, x)
            result[underflow] = k * np.log(x) - x - scipy.special.gammaln(k + 1) + np.log(series)
        return result

    def log_slope(self, t: Num, shape: Num, rate: Num) -> Num:
        return shape * np.log(rate) - scipy.special.gammaln(shape) + (shape - 1) * np.log(t) - rate * t
