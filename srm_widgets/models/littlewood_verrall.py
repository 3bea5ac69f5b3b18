"""Littlewood and Verrall's Bayesian model: each gap is exponential, with a rate that is itself uncertain."""

import math
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import scipy

from srm_widgets._numeric import Array, Num
from srm_widgets.data.records import Record
from srm_widgets.models.axes import Known, Positive, Size
from srm_widgets.models.base import Parameter, Point
from srm_widgets.models.gaps import GapModel

_DENSITY = r"f_i(t) = \frac{\alpha\,\psi_i^{\alpha}}{(t + \psi_i)^{\alpha + 1}} \\ \psi_i = \beta_0 + \beta_1 "
_LOG_LONGEST_GAP = math.log(1000)


@dataclass(frozen=True)
class _Slope(Positive):
    """β₁, which is positive and, where β₀ is already known, keeps ψ₁ = β₀ + β₁ positive."""

    def bounds(self, size: Size, known: Known) -> tuple[float, float]:
        return max(0.0, -known.get("beta0", 0.0)), math.inf


@dataclass(frozen=True)
class _Intercept(Positive):
    """β₀, which may be negative as long as ψ₁ is not."""

    leans = True

    def bounds(self, size: Size, known: Known) -> tuple[float, float]:
        return -known.get("beta1", math.inf), math.inf


def _parameters(power: int) -> tuple[Parameter, ...]:
    slope = _Slope(lambda size, known: size.time / size.failures ** (power + 1), box=(-16.0, 20.0), usual=(-4.0, 7.0))
    intercept = _Intercept(lambda size, known: size.time / size.failures, box=(-14.0, 18.0), usual=(-5.0, 6.0))
    return (
        Parameter("alpha", "Rate certainty", _axis=Positive(lambda size, known: 5.0, span=math.log(5))),
        Parameter("beta0", "Base scale", "time", _axis=intercept),
        Parameter("beta1", "Scale growth", "time", _axis=slope),
    )


class _LittlewoodVerrall(GapModel):
    power: ClassVar[int]
    scatter = "more"
    assumptions = "A fix probably helps but may harm: the failure rate after it is random, and tends to fall."
    source = "Littlewood and Verrall (1973)"

    @abstractmethod
    def failures_in(self, work: Num, first: Num, done: int, beta1: Num) -> Num:
        """The m for which ψ, which is `first` at failure `done`, integrates to `work` over the next m failures."""

    def psi(self, i: Num, shape: Known) -> Num:
        return shape["beta0"] + shape["beta1"] * i**self.power

    def log_hazard(self, i: Num, x: Num, shape: Known) -> Num:
        return -np.log(x + self.psi(i, shape))

    def exposure(self, i: Num, x: Num, shape: Known) -> Num:
        return np.log1p(x / self.psi(i, shape))

    def wait_for(self, i: Array, exposure: Array, shape: Known) -> Num:
        return self.psi(i, shape) * np.expm1(exposure)

    def advance(self, done: int, t: Num, point: Point) -> tuple[Num, Num]:
        # Solves dμ/dt = 1 / (mean gap at μ). The mean gap ψ/(α − 1) is infinite for α ≤ 1, so gaps are capped at
        # 999ψ, which changes the curve by at most 0.1% once α ≥ 2.
        pace = 1 / (_LOG_LONGEST_GAP * scipy.special.exprel((1 - np.exp(point.log_level)) * _LOG_LONGEST_GAP))
        beta1, first = point.shape["beta1"], np.maximum(self.psi(done, point.shape), 0.0)
        more = np.where(t > 0, self.failures_in(pace * t, first, done, beta1), 0.0)
        return more, pace / (first + beta1 * ((done + more) ** self.power - done**self.power))

    def mttf(self, point: Point, data: Record) -> Num:
        scale = self.psi(data.n_failures + 1, point.shape) + data.to_times().tail
        return scale / np.maximum(np.expm1(point.log_level), 0.0)

    def usual_gap(self, point: Point, data: Record) -> Num:
        scale = self.psi(data.n_failures + 1, point.shape) + data.to_times().tail
        return scale * np.expm1(math.log(2) * np.exp(-point.log_level))

    def limit_name(self, runaways: Mapping[str, int]) -> str | None:
        if runaways.get("beta1", 0) < 0:
            return None
        if runaways.get("alpha", 0) > 0:
            return "The gaps vary no more than exponential ones would, so the failure rate is not uncertain at all."
        if runaways.get("beta0", 0) < 0:
            return "The scale of the first gap shrinks to nothing."
        return None


class LittlewoodVerrall(_LittlewoodVerrall):
    name = "littlewood_verrall"
    title = "Littlewood-Verrall"
    power = 1
    parameters = _parameters(power)
    equation = _DENSITY + "i"

    def failures_in(self, work: Num, first: Num, done: int, beta1: Num) -> Num:
        return 2 * work / (first + np.sqrt(first**2 + 2 * beta1 * work))


class LittlewoodVerrallQuadratic(_LittlewoodVerrall):
    name = "littlewood_verrall_quadratic"
    title = "Littlewood-Verrall (quadratic)"
    power = 2
    parameters = _parameters(power)
    equation = _DENSITY + "i^2"

    def failures_in(self, work: Num, first: Num, done: int, beta1: Num) -> Num:
        # Newton's method on a convex cubic, from above: each term alone bounds the root, the least within a factor 3.
        m = np.fmin(np.fmin(work / first, np.sqrt(work / (beta1 * done))), np.cbrt(3 * work / beta1))
        for _ in range(7):
            m = m - (m * (first + beta1 * m * (done + m / 3)) - work) / (first + beta1 * m * (2 * done + m))
        return m
