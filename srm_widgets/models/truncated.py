"""Finite S-shaped models in which the time to find a fault has a standard distribution, cut off below 0."""

import math
from typing import ClassVar

import numpy as np

from srm_widgets._numeric import Num, log1mexp, log_difference
from srm_widgets.models.axes import Location, Positive
from srm_widgets.models.base import Parameter
from srm_widgets.models.exponential import TOTAL
from srm_widgets.models.gamma import S_SHAPED
from srm_widgets.models.nhpp import NHPP
from srm_widgets.models.standard import GUMBEL_MAX, GUMBEL_MIN, LOGISTIC, NORMAL, Standard

_TRUNCATED = r"\mu(t) = a\,\frac{G(t) - G(0)}{1 - G(0)} \\ G(t) = "
_Z = r"(t - \mu)/\sigma"


def _parameters(standard: Standard) -> tuple[Parameter, ...]:
    sigma = Positive(lambda size, known: size.time, box=(-9.0, 16.0), usual=(-3.5, 3.0), span=math.log(5))
    mu = Location(
        lambda size: size.time,
        lambda size, known: known["sigma"],
        box=standard.location_box,
        usual=(-2.2, 2.2),
        span=1.2,
    )
    return (
        TOTAL,
        Parameter("mu", "Time of peak intensity", "time", _axis=mu),
        Parameter("sigma", "Spread", "time", _axis=sigma),
    )


class _Truncated(NHPP):
    family = S_SHAPED
    standard: ClassVar[Standard]

    def log_curve(self, t: Num, mu: Num, sigma: Num) -> Num:
        law, start, z = self.standard, -mu / sigma, (t - mu) / sigma
        kept = law.log_sf(start)
        # Each tail is worked out from its own side, where the probabilities are small and keep their digits.
        from_above = log1mexp(law.log_sf(z) - kept)
        if (central := np.greater(z, -4)).all():
            return from_above
        return np.where(central, from_above, log_difference(law.log_cdf(z), law.log_cdf(start)) - kept)

    def log_slope(self, t: Num, mu: Num, sigma: Num) -> Num:
        return self.standard.log_pdf((t - mu) / sigma) - (np.log(sigma) + self.standard.log_sf(-mu / sigma))


class InflectionS(_Truncated):
    name = "inflection_s"
    title = "Inflection S-shaped"
    standard = LOGISTIC
    parameters = _parameters(standard)
    equation = (
        r"\mu(t) = a\,\frac{1 - e^{-bt}}{1 + \psi e^{-bt}} \\ "
        r"b = 1/\sigma, \quad \psi = e^{\mu/\sigma}"
    )
    assumptions = "Some faults hide others, so detection speeds up before it slows: a logistic curve."
    source = "Ohba (1984)"


class TruncatedNormal(_Truncated):
    name = "truncated_normal"
    title = "Truncated normal"
    standard = NORMAL
    parameters = _parameters(standard)
    equation = rf"{_TRUNCATED}\Phi\bigl({_Z}\bigr)"
    assumptions = "The intensity is a symmetric bell: it rises to a peak and dies away quickly."
    source = "Okamura, Dohi and Osaki (2013)"


class TruncatedGumbelMax(_Truncated):
    name = "truncated_gumbel_max"
    title = "Truncated Gumbel (max)"
    standard = GUMBEL_MAX
    parameters = _parameters(standard)
    equation = rf"{_TRUNCATED}\exp\bigl(-e^{{-{_Z}}}\bigr)"
    assumptions = "The intensity rises quickly to a peak and falls slowly: the Gompertz growth curve."
    source = "Ohishi, Okamura and Dohi (2009)"


class TruncatedGumbelMin(_Truncated):
    name = "truncated_gumbel_min"
    title = "Truncated Gumbel (min)"
    standard = GUMBEL_MIN
    parameters = _parameters(standard)
    equation = rf"{_TRUNCATED}1 - \exp\bigl(-e^{{{_Z}}}\bigr)"
    assumptions = "The intensity rises slowly to a peak and then collapses, so few faults are thought to remain."
    source = "Ohishi, Okamura and Dohi (2009)"
