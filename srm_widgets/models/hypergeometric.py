"""The hyper-geometric models: each test instance senses a share of all faults, some of them already found.

Equation numbers are those of Hou, Kuo and Chang (1995). An interval of the record is a test instance.
"""

import math
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from srm_widgets._numeric import Array, Num, log1mexp, within
from srm_widgets.data.records import FailureCounts, Record
from srm_widgets.models.axes import Axis, Chance, Known, Location, Positive, Size, from_zero
from srm_widgets.models.base import Parameter, Point, checked_draw
from srm_widgets.models.nhpp import NHPP
from srm_widgets.models.shanthikumar import IMPERFECT
from srm_widgets.models.stepwise import Stepwise

_SOURCE = "Hou, Kuo and Chang (1995)"
_FAULTS = Parameter("m", "Initial faults", "count")


@dataclass(frozen=True)
class _Slope(Axis):
    """The e of p = e·i + f, measured by the logarithm of the last instance's p over f."""

    leans = True

    def value(self, x: Num, size: Size, known: Known) -> Num:
        return known["f"] * np.expm1(x) / size.rows

    def position(self, value: Num, size: Size, known: Known) -> Num:
        return np.log1p(value * size.rows / known["f"])

    def bounds(self, size: Size, known: Known) -> tuple[float, float]:
        return -known.get("f", 1.0) / size.rows, math.inf

    def refusal(self, value: float, size: Size, known: Known) -> str | None:
        return None  # A sensitivity that would fall below 0 is held there.


_CHANCE = Chance(box=(-18.0, 12.0), usual=(-3.0, 3.0), span=math.log(5))


class Hypergeometric(Stepwise):
    family = "Test instances (hyper-geometric)"
    source = _SOURCE
    methods = ("ls", "ml")
    rugged = True
    scatter = "less"

    @abstractmethod
    def sensitivity(self, i: Array, shape: Known) -> Num:
        """pᵢ, the share of the faults that instance i senses."""

    def introduction(self, i: Array, shape: Known) -> Num:
        """θᵢ, the chance that a fix in instance i brings a new fault."""
        return np.zeros(len(i))

    def step(self, i: Array, shape: Known) -> tuple[Num, Num]:
        sensed = self.sensitivity(i, shape)
        return sensed, np.log1p(-sensed * (1 - self.introduction(i, shape)))

    def simulate(self, point: Point, frame: Record, rng: np.random.Generator) -> Record:
        i = np.arange(1.0, len(self.edges))
        sensed, introduced = self.sensitivity(i, point.shape), self.introduction(i, point.shape)
        checked_draw(self.mean(self.edges[-1:], point))
        faults, found, counts = round(float(np.exp(point.log_level))), 0, []
        for p, theta in zip(sensed, introduced, strict=True):
            # The number sensed is rounded up or down at random, so that its mean is p times the faults, as in (5).
            sensing = min(int(p * faults + rng.uniform()), faults)
            new = rng.hypergeometric(faults - found, found, sensing) if faults < 1e9 else sensing
            counts.append(new)
            faults, found = faults + rng.binomial(new, theta), found + new
        return FailureCounts(counts, self.edges[1:])


class Hgdm(Hypergeometric):
    name = "hgdm"
    title = "Hyper-geometric"
    parameters: tuple[Parameter, ...] = (_FAULTS, Parameter("p", "Sensitivity", _axis=_CHANCE))
    equation = r"EC_i = m\,\bigl(1 - (1 - p)^i\bigr)"
    assumptions = "Each interval is a test instance, which senses a share p of all faults at random. Fixes are perfect."

    def sensitivity(self, i: Array, shape: Known) -> Num:
        return shape["p"] * np.ones(len(i))


class HgdmLinear(Hypergeometric):
    name = "hgdm_linear"
    title = "Hyper-geometric (linear)"
    parameters = (
        _FAULTS,
        Parameter("e", "Gain in sensitivity", _axis=_Slope(box=(-12.0, 14.0), usual=(-3.0, 6.0), span=1.5)),
        Parameter("f", "Base sensitivity", _axis=Chance(box=(-28.0, 12.0), usual=(-4.0, 3.0), span=math.log(5))),
    )
    equation = r"EC_i = m\,\Bigl(1 - \prod_{j \le i} (1 - p_j)\Bigr) \\ p_j = ej + f"
    assumptions = "As testers learn, each test instance senses a larger share of the faults. Fixes are perfect."

    def sensitivity(self, i: Array, shape: Known) -> Num:
        return within(shape["e"] * i + shape["f"], 1e-300, 1 - 1e-15)


class HgdmImperfect(Hgdm):
    name = "hgdm_imperfect"
    title = "Hyper-geometric (imperfect)"
    parameters = (
        *Hgdm.parameters,
        Parameter(
            "a",
            "Learning speed",
            _axis=Positive(lambda size, known: 10 / size.rows, box=(-9.0, 5.0), usual=(-2.0, 3.0)),
        ),
        Parameter(
            "b",
            "Initial skill",
            _axis=Location(
                lambda size: 0.0,
                lambda size, known: 1 + known["a"] * size.rows / 8,
                box=(-4.0, 4.0),
                usual=(-2.6, 0.7),
                span=1.5,
            ),
        ),
    )
    favoured_limit = ("b", 1)
    equation = (
        r"EC_i = mp \sum_{j \le i} \prod_{k < j} \bigl(1 - (1 - \theta_k)\,p\bigr) \\ \theta_i = 1/(1 + e^{ai + b})"
    )
    assumptions = "A fix brings a new fault with probability θ, which falls along a learning curve."

    def introduction(self, i: Array, shape: Known) -> Num:
        return 1 / (1 + np.exp(np.minimum(shape["a"] * i + shape["b"], 700)))

    def limit_name(self, runaways: Mapping[str, int]) -> str | None:
        if runaways.get("b", 0) > 0 and "m" not in runaways:
            return "Imperfect debugging improves nothing here, so the fit is perfect debugging: θ is 0 throughout."
        if runaways.get("a", 0) > 0 and "m" not in runaways:
            return "The learning curve becomes a step: at first every fix brings a new fault, and then none does."
        return None


class GoelOkumotoImperfect(NHPP):
    name = "goel_okumoto_imperfect"
    title = "Goel-Okumoto (imperfect)"
    family = IMPERFECT
    parameters = (
        _FAULTS,
        Parameter("phi", "Detection rate", "rate"),
        Parameter("beta", "New faults per fix", default=0.0, _axis=from_zero(0.95, ceiling=1.0)),
    )
    equation = r"\mu(t) = \frac{m}{1 - \beta}\,\bigl(1 - e^{-(1 - \beta)\varphi t}\bigr)"
    assumptions = (
        "Each fix brings a new fault with probability β. Failure data cannot tell β from m, so β is an input: it "
        "changes the faults, not the failures."
    )
    source = f"Kapur and Garg (1990), as in {_SOURCE}"

    def log_curve(self, t: Num, phi: Num, beta: Num) -> Num:
        return log1mexp(-(1 - beta) * phi * t) - np.log1p(-beta)

    def log_slope(self, t: Num, phi: Num, beta: Num) -> Num:
        return np.log(phi) - (1 - beta) * phi * t

    def remaining(self, t: Num, point: Point) -> Num:
        return np.exp(point.log_level - (1 - point.shape["beta"]) * point.shape["phi"] * t)
