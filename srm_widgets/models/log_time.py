"""Finite models in which the logarithm of the time to find a fault has a standard distribution."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from srm_widgets._numeric import Num
from srm_widgets.models.axes import Axis, Known, Location, Positive, Size
from srm_widgets.models.base import Parameter
from srm_widgets.models.exponential import TOTAL
from srm_widgets.models.gamma import FLEXIBLE
from srm_widgets.models.nhpp import NHPP
from srm_widgets.models.standard import GUMBEL_MAX, GUMBEL_MIN, LOGISTIC, NORMAL, Standard


@dataclass(frozen=True)
class _TimeScale(Axis):
    """A time scale whose logarithm is a Location, with a spread of 1/shape."""

    def value(self, x: Num, size: Size, known: Known) -> Num:
        return size.time * np.exp(np.sinh(x) / known["shape"])

    def position(self, value: Num, size: Size, known: Known) -> Num:
        return np.arcsinh(known["shape"] * np.log(value / size.time))


def _shape_and_scale(standard: Standard) -> tuple[Parameter, ...]:
    # The shape's lower bound keeps the scale, at most exp(22/shape) times the mean, within a float.
    shape = Positive(lambda size, known: 1.0, box=(-3.3, 9.0), usual=(-2.0, 3.0), span=math.log(3))
    scale = _TimeScale(box=standard.location_box, usual=(-2.0, 2.4), span=1.2)
    return TOTAL, Parameter("shape", "Shape", _axis=shape), Parameter("scale", "Time scale", "time", _axis=scale)


def _sigma_and_mu(standard: Standard) -> tuple[Parameter, ...]:
    sigma = Positive(lambda size, known: 1.0, box=(-9.0, 16.0), usual=(-3.0, 3.0), span=math.log(3))
    mu = Location(
        lambda size: np.log(size.time),
        lambda size, known: known["sigma"],
        box=standard.location_box,
        usual=(-2.0, 2.4),
        span=1.2,
    )
    return (
        TOTAL,
        Parameter("mu", "Location of log time", _axis=mu),
        Parameter("sigma", "Spread of log time", _axis=sigma),
    )


class _ShapeScale(NHPP):
    family = FLEXIBLE
    standard: ClassVar[Standard]

    def log_curve(self, t: Num, shape: Num, scale: Num) -> Num:
        return self.standard.log_cdf(shape * (np.log(t) - np.log(scale)))

    def log_slope(self, t: Num, shape: Num, scale: Num) -> Num:
        log_t = np.log(t)
        return self.standard.log_pdf(shape * (log_t - np.log(scale))) + np.log(shape) - log_t


class _MuSigma(NHPP):
    family = FLEXIBLE
    standard: ClassVar[Standard]

    def log_curve(self, t: Num, mu: Num, sigma: Num) -> Num:
        return self.standard.log_cdf((np.log(t) - mu) / sigma)

    def log_slope(self, t: Num, mu: Num, sigma: Num) -> Num:
        log_t = np.log(t)
        return self.standard.log_pdf((log_t - mu) / sigma) - np.log(sigma) - log_t


class Weibull(_ShapeScale):
    name = "weibull"
    title = "Weibull"
    standard = GUMBEL_MIN
    parameters = _shape_and_scale(standard)
    equation = r"\mu(t) = a\,\bigl(1 - e^{-(t/\text{scale})^{\text{shape}}}\bigr)"
    assumptions = "Each fault gets easier (shape above 1) or harder (below 1) to find as testing goes on."
    source = "Goel (1985)"


class LogLogistic(_ShapeScale):
    name = "log_logistic"
    title = "Log-logistic"
    standard = LOGISTIC
    parameters = _shape_and_scale(standard)
    equation = r"\mu(t) = \frac{a}{1 + (t/\text{scale})^{-\text{shape}}}"
    assumptions = "The chance of finding a fault can rise and then fall. Half of the faults are found by the scale."
    source = "Gokhale and Trivedi (1998)"


class LogNormal(_MuSigma):
    name = "log_normal"
    title = "Log-normal"
    standard = NORMAL
    parameters = _sigma_and_mu(standard)
    equation = r"\mu(t) = a\,\Phi\!\left(\frac{\ln t - \mu}{\sigma}\right)"
    assumptions = "The time to find a fault is a product of many independent factors, so a few faults take very long."
    source = "Achcar, Dey and Niverthi (1998)"


class LogGumbelMax(_MuSigma):
    name = "log_gumbel_max"
    title = "Log-Gumbel (max)"
    standard = GUMBEL_MAX
    parameters = _sigma_and_mu(standard)
    equation = r"\mu(t) = a\,\exp\bigl(-e^{-(\ln t - \mu)/\sigma}\bigr)"
    assumptions = "The time to find a fault has a Fréchet distribution: a slow start and a very long tail."
    source = "Ohishi, Okamura and Dohi (2009)"
