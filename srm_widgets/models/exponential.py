"""Every fault is equally likely to fail, at a constant rate: Goel-Okumoto, and Musa's form of it."""

from collections.abc import Mapping

import numpy as np

from srm_widgets._numeric import Num, log1mexp
from srm_widgets.models.axes import BY_KIND, Axis, Known
from srm_widgets.models.base import Parameter, Point
from srm_widgets.models.nhpp import NHPP

CONCAVE = "Finite faults, falling intensity"
TOTAL = Parameter("a", "Total faults", "count")
INITIAL_INTENSITY = Parameter("lambda0", "Initial intensity", "intensity")


class GoelOkumoto(NHPP):
    name = "goel_okumoto"
    title = "Goel-Okumoto"
    family = CONCAVE
    parameters = (TOTAL, Parameter("b", "Detection rate", "rate"))
    equation = r"\mu(t) = a\,(1 - e^{-bt})"
    assumptions = "Every fault is equally easy to find. Testing is steady, and each fix is immediate and perfect."
    source = "Goel and Okumoto (1979)"

    def log_curve(self, t: Num, b: Num) -> Num:
        return log1mexp(-b * t)

    def log_slope(self, t: Num, b: Num) -> Num:
        return np.log(b) - b * t


class MusaBasic(NHPP):
    """Searched as Goel-Okumoto, with a = ν₀ and b = λ₀/ν₀."""

    name = "musa_basic"
    title = "Musa basic"
    family = CONCAVE
    parameters = (
        Parameter("nu0", "Total failures", "count"),
        INITIAL_INTENSITY,
        Parameter("B", "Fault reduction factor", "share", default=1.0),
    )
    equation = r"\mu(t) = \nu_0\,(1 - e^{-\lambda_0 t/\nu_0}) \\ N = B\nu_0, \quad \varphi = Kf = \lambda_0/N"
    assumptions = (
        "Goel-Okumoto in execution time. Each failure removes B faults on average. Failure data cannot tell B from "
        "the hazard per fault, so B is an input: it changes the faults, not the failures."
    )
    source = "Musa (1975)"

    def log_curve(self, t: Num, b: Num, B: Num) -> Num:
        return log1mexp(-b * t)

    def log_slope(self, t: Num, b: Num, B: Num) -> Num:
        return np.log(b) - b * t

    def remaining(self, t: Num, point: Point) -> Num:
        return point.shape["B"] * super().remaining(t, point)

    def shape_axes(self) -> dict[str, Axis]:
        return {"b": BY_KIND["rate"], "B": BY_KIND["share"]}

    def held_shape(self, fixed: Mapping[str, float]) -> dict[str, float]:
        both = "lambda0" in fixed and "nu0" in fixed
        return {"B": fixed["B"]} | ({"b": fixed["lambda0"] / fixed["nu0"]} if both else {})

    def held_level(self, fixed: Mapping[str, float], shape: Known) -> Num | None:
        return np.log(fixed["lambda0"] / shape["b"]) if "lambda0" in fixed else super().held_level(fixed, shape)

    def values(self, point: Point) -> dict[str, Num]:
        nu0 = np.exp(point.log_level)
        return {"nu0": nu0, "lambda0": nu0 * point.shape["b"], "B": point.shape["B"]}
