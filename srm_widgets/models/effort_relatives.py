"""Two models of effort with no trend of their own: all that changes is the effort, and the faults left."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from srm_widgets._numeric import Array, Num
from srm_widgets._text import listed
from srm_widgets.data.records import Record
from srm_widgets.models.axes import Known, Positive, Real, Size
from srm_widgets.models.base import Parameter
from srm_widgets.models.effort import EffortModel


@dataclass(frozen=True)
class _Intercept(Real):
    """β₀, measured at the mean effort, so that it need not move when a coefficient does."""

    leans = True
    means: tuple[tuple[str, float], ...] = ()

    def value(self, x: Num, size: Size, known: Known) -> Num:
        return x - np.log(size.rows) - sum(known[name] * mean for name, mean in self.means)

    def position(self, value: Num, size: Size, known: Known) -> Num:
        return value - self.value(0.0, size, known)


class Logit(EffortModel):
    name = "logit"
    title = "Logit"
    equation = r"p_i = q_i \prod_{k < i} (1 - q_k) \\ q_i = 1/(1 + e^{-\beta_0 - \beta \cdot x_i})"
    assumptions = "An interval's odds of finding each fault rise by the same factor with each unit of effort."
    source = "Okamura, Etani and Dohi (2010)"

    @property
    def baseline(self) -> tuple[Parameter, ...]:  # type: ignore[override]
        means = tuple((each.name, float(self.efforts[:, k].mean())) for k, each in enumerate(self.coefficients))
        return (Parameter("beta0", "Log odds with no effort", _axis=_Intercept(means=means)),)

    def exposure(self, i: Array, drive: Num, shape: Known) -> Num:
        return np.logaddexp(0, shape["beta0"] + drive)


class WeightedEffort(EffortModel):
    name = "weighted_effort"
    title = "Weighted effort"
    prefix = "w"
    finds_without_effort = False
    equation = r"\mu_i = \omega\,\Bigl(1 - \exp\Bigl(-\sum_{k \le i} w \cdot x_k\Bigr)\Bigr)"
    assumptions = "Goel-Okumoto, with a weighted sum of the efforts as its clock. No effort finds no faults."
    source = "Generalises Goel and Okumoto (1979)"

    def refusal(self, data: Record) -> str | None:
        if reason := super().refusal(data):
            return reason
        if self.chosen == ():
            return f"{type(self).title} has effort as its clock, so it needs at least one covariate."
        idle = np.flatnonzero(~self.on(data, "ml").efforts.any(axis=1) & (data.to_counts().counts > 0))
        if len(idle):
            return (
                f"Interval {idle[0] + 1} has failures but no effort, which {self.title} rules out. "
                "Use more of the covariates, or a Cox model."
            )
        return None

    def coefficient(self, key: str, name: str, spent: Array) -> Parameter:
        typical = functools.partial(_constant, 1 / (len(self.covariates) * (float(spent.sum()) or 1.0)))
        alone = len(self.covariates) == 1
        return Parameter(key, f"Weight of {name}", _axis=Positive(typical, True, scanned=alone, limits=(-1,)))

    def exposure(self, i: Array, drive: Num, shape: Known) -> Num:
        return drive

    def limit_name(self, runaways: Mapping[str, int]) -> str | None:
        pairs = zip(self.covariates, self.coefficients, strict=True)
        idle = [name for name, weight in pairs if runaways.get(weight.name, 0) < 0]
        return f"The best fit gives no weight to {listed(idle)}." if idle and "omega" not in runaways else None

    def caveat(self, fixed: Mapping[str, float]) -> str | None:
        return self.effort_caveat


def _constant(value: float, size: Size, known: Known) -> float:
    return value
