"""De-eutrophication models: each fix lowers the hazard, by a fixed step or by a fixed factor."""

import math
from dataclasses import dataclass

import numpy as np

from srm_widgets._numeric import Num
from srm_widgets.data.records import Record
from srm_widgets.models.axes import Axis, Factor, Known, Size
from srm_widgets.models.base import Parameter, Point
from srm_widgets.models.gaps import GapModel


@dataclass(frozen=True)
class _AtLeastSeen(Axis):
    """A number of faults, which is exactly the number of failures seen at coordinate 0."""

    def value(self, x: Num, size: Size, known: Known) -> Num:
        return size.failures + np.sinh(np.maximum(x, -0.5))

    def position(self, value: Num, size: Size, known: Known) -> Num:
        return np.arcsinh(value - size.failures)

    def bounds(self, size: Size, known: Known) -> tuple[float, float]:
        return size.failures, math.inf

    def refusal(self, value: float, size: Size, known: Known) -> str | None:
        return None if value >= size.failures else f"at least {size.failures}, the number of failures seen"


FAULTS = Parameter("N", "Total faults", "count", _axis=_AtLeastSeen(box=(0.0, 30.0), usual=(0.0, 12.0), span=3.0))


class JelinskiMoranda(GapModel):
    name = "jelinski_moranda"
    title = "Jelinski-Moranda"
    parameters = (
        FAULTS,
        Parameter("phi", "Hazard per fault", "rate"),
    )
    level = "phi"
    equation = r"z_i = \varphi\,(N - i + 1) \\ \mu(t) = N\,(1 - e^{-\varphi t})"
    assumptions = "There are exactly N faults, all equally likely to fail. Each failure removes one, at once."
    source = "Jelinski and Moranda (1972)"

    def log_hazard(self, i: Num, x: Num, shape: Known) -> Num:
        return np.log(np.maximum(shape["N"] - i + 1, 0))

    def exposure(self, i: Num, x: Num, shape: Known) -> Num:
        return np.maximum(shape["N"] - i + 1, 0) * x

    def advance(self, done: int, t: Num, point: Point) -> tuple[Num, Num]:
        left, phi = point.shape["N"] - done, np.exp(point.log_level)
        return -left * np.expm1(-phi * t), left * phi * np.exp(-phi * t)

    def remaining(self, t: Num, point: Point) -> Num:
        return point.shape["N"] * np.exp(-np.exp(point.log_level) * t)

    def faults_left(self, point: Point, data: Record) -> Num:
        return point.shape["N"] - data.n_failures


class Geometric(GapModel):
    name = "geometric"
    title = "Geometric"
    parameters = (
        Parameter("D", "Initial hazard", "intensity"),
        Parameter(
            "k",
            "Hazard kept by each fix",
            _axis=Factor(lambda size: size.failures, box=(-6.0, 16.0), usual=(-3.0, 4.0), span=1.2),
        ),
    )
    equation = r"z_i = D\,k^{\,i-1}"
    assumptions = "Each fix multiplies the hazard by k, so early fixes help the most and failures never run out."
    source = "Moranda (1975)"

    def log_hazard(self, i: Num, x: Num, shape: Known) -> Num:
        return (i - 1) * np.log(shape["k"])

    def advance(self, done: int, t: Num, point: Point) -> tuple[Num, Num]:
        # The smooth curve through the expected time of each failure.
        decay = -np.log(point.shape["k"])
        speed = np.exp(point.log_level - done * decay) * np.expm1(decay)
        return np.log1p(speed * t) / decay, speed / (decay * (1 + speed * t))

    def feedback(self, point: Point) -> float:
        return -math.log(point.shape["k"])
