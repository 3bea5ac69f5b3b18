"""Poisson models in which failures never run out."""

import math
from collections.abc import Mapping

import numpy as np

from srm_widgets._numeric import Num
from srm_widgets.models.axes import Axis, Known, Positive
from srm_widgets.models.base import Parameter, Point
from srm_widgets.models.exponential import INITIAL_INTENSITY
from srm_widgets.models.nhpp import NHPP

INFINITE = "Failures never run out"


class MusaOkumoto(NHPP):
    """Searched with the level 1/θ and the shape β = λ₀θ."""

    name = "musa_okumoto"
    title = "Musa-Okumoto"
    family = INFINITE
    parameters = (
        INITIAL_INTENSITY,
        Parameter("theta", "Intensity decay per failure", _axis=Positive(lambda size, known: 1 / size.failures)),
    )
    equation = r"\mu(t) = \frac{1}{\theta}\,\ln(\lambda_0 \theta t + 1)"
    assumptions = "Each fix cuts the intensity by the same factor, so early fixes help the most."
    source = "Musa and Okumoto (1984)"

    def log_curve(self, t: Num, beta: Num) -> Num:
        return np.log(np.log1p(beta * t))

    def log_slope(self, t: Num, beta: Num) -> Num:
        return np.log(beta) - np.log1p(beta * t)

    def shape_axes(self) -> dict[str, Axis]:
        return {"beta": Positive(lambda size, known: 1 / size.time, box=(-18.0, 300.0), usual=(-5.0, 9.0))}

    def held_shape(self, fixed: Mapping[str, float]) -> dict[str, float]:
        return {"beta": fixed["lambda0"] * fixed["theta"]} if len(fixed) == 2 else {}

    def held_level(self, fixed: Mapping[str, float], shape: Known) -> Num | None:
        if "theta" in fixed:
            return -math.log(fixed["theta"])
        return np.log(fixed["lambda0"] / shape["beta"]) if "lambda0" in fixed else None

    def values(self, point: Point) -> dict[str, Num]:
        theta = np.exp(-point.log_level)
        return {"lambda0": point.shape["beta"] / theta, "theta": theta}


class PowerLaw(NHPP):
    name = "power_law"
    title = "Power law (Crow-AMSAA)"
    family = INFINITE
    parameters = (
        Parameter(
            "a",
            "Failures by time 1",
            _axis=Positive(lambda size, known: size.failures / np.power(size.time, known["b"]), span=math.log(5)),
        ),
        Parameter("b", "Growth exponent", _axis=Positive(lambda size, known: 1.0, box=(-9.0, 9.0), span=0.5)),
    )
    equation = r"\mu(t) = a\,t^{b}"
    assumptions = "Cumulative failures are a straight line on log-log paper. Reliability grows if b is below 1."
    source = "Duane (1964); Crow (1974)"

    def log_curve(self, t: Num, b: Num) -> Num:
        return b * np.log(t)

    def log_slope(self, t: Num, b: Num) -> Num:
        return np.log(b) + (b - 1) * np.log(t)
