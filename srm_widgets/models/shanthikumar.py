"""Shanthikumar's binomial model: N faults, each failing at a rate φ(t), and fixes that work with probability p.

Equation numbers are those of Shanthikumar (1981).
"""

import copy
from abc import abstractmethod
from collections.abc import Callable, Mapping
from typing import Self

import numpy as np
import pandas as pd
import scipy

from srm_widgets._numeric import Array, Num
from srm_widgets._text import counted
from srm_widgets.data.base import derived
from srm_widgets.data.records import FailureTimes, Record
from srm_widgets.models.axes import Known
from srm_widgets.models.base import Model, Parameter, Point, Terms, checked_draw
from srm_widgets.models.moranda import FAULTS
from srm_widgets.models.nhpp import summarise

IMPERFECT = "Imperfect debugging"
_FIX = Parameter("p", "Chance that a fix works", "share", default=1.0)
_BAND_SUMMARY = 16


class Binomial(Model):
    """φ(t) is the level times a pace. It is fitted to each fault's first failure, so `mean` counts distinct faults."""

    family = IMPERFECT
    takes_counts = False
    source = "Shanthikumar (1981)"
    history: pd.DataFrame
    """For each fault seen: its number of failures, and the time of the last."""
    likeliest_p: float

    @abstractmethod
    def log_baseline(self, t: Num, shape: Known) -> Num:
        """The log of the baseline hazard, which is one fault's hazard φ(t) divided by the level."""

    @abstractmethod
    def cumulative_baseline(self, start: Num, wait: Num, shape: Known) -> Num:
        """The cumulative baseline hazard: its integral over `wait` from `start`."""

    @abstractmethod
    def time_at(self, cumulative: Array, shape: Known) -> Num:
        """The time at which the cumulative baseline hazard reaches a value; infinite if it never does."""

    def exposure(self, start: Num, wait: Num, point: Point) -> Num:
        """G(start + wait) − G(start), with G as in (4)."""
        return np.exp(point.log_level) * self.cumulative_baseline(start, wait, point.shape)

    def on(self, data: Record, method: str) -> Self:
        bound, times = copy.copy(self), data.to_times().times
        bound.given, bound.likeliest_p = data, 1.0
        if data.fault_ids is None:
            bound.history = pd.DataFrame({"failures": 1, "last": times}, pd.RangeIndex(1, len(times) + 1))
        else:
            by_fault = pd.Series(times).groupby(np.array(data.fault_ids), sort=False)
            bound.history = pd.DataFrame({"failures": by_fault.size(), "last": by_fault.max()})
        return bound

    def record(self, data: Record) -> Record:
        if data.fault_ids is None or not (repeats := pd.Index(data.fault_ids).duplicated()).any():
            return data
        firsts = FailureTimes(data.to_times().times[~repeats], data.end, data.unit)
        return derived(firsts, data, "Only each fault's first failure.").with_details(
            fault_ids=dict.fromkeys(data.fault_ids).keys()
        )

    @property
    def repeats(self) -> int:
        return int(self.history["failures"].sum()) - len(self.history)

    def inputs(self) -> dict[str, float]:
        return {"p": self.likeliest_p}

    def informed(self, first_fit: Callable[[], Point]) -> Self:
        # The first failures give G whatever p is. A fault that has been quiet since its last failure was either fixed,
        # or has yet to fail again; leaving out the second would make p too high.
        if not self.repeats or self.given is None:
            return self
        last = self.history["last"].to_numpy()
        quiet = np.nan_to_num(np.exp(-self.exposure(last, self.given.end - last, first_fit())))

        def slope(p: float) -> float:
            return float(((1 - quiet) / (p + (1 - p) * quiet)).sum() - self.repeats / (1 - p))

        bound, least = copy.copy(self), _FIX.axis.box[0]
        bound.likeliest_p = scipy.optimize.brentq(slope, least, 1 - 1e-12) if slope(least) > 0 else least
        return bound

    def caveat(self, fixed: Mapping[str, float]) -> str | None:
        if repeats := self.repeats:
            return (
                f"The curve counts distinct faults. The log's {counted(repeats, 'repeat')} tell how often fixes work."
            )
        return None

    def terms(self, data: Record, most: int | None) -> Terms:
        n = data.n_failures
        times, weights = summarise(data.to_times().times, most)
        found_before = summarise(np.arange(float(n)), most)[0]

        def terms(shape: Known) -> tuple[Array, Array]:
            # (16) with the failure-free tail: each fault found was exposed until its failure, the rest to the end.
            unseen = (shape["N"] - n) * self.cumulative_baseline(0.0, np.array([data.end]), shape)
            exposure = np.log(self.cumulative_baseline(0.0, times, shape) @ weights + unseen[..., 0])
            fit = np.log(shape["N"] - found_before) @ weights + self.log_baseline(times, shape) @ weights
            return fit - n * exposure, exposure

        return terms

    def mean(self, t: Num, point: Point) -> Num:
        return -point.shape["N"] * np.expm1(-self.exposure(0.0, t, point))

    def intensity(self, t: Num, point: Point) -> Num:
        return point.shape["N"] * self._rate(t, point) * np.exp(-self.exposure(0.0, t, point))

    def remaining(self, t: Num, point: Point) -> Num:
        return point.shape["N"] * np.exp(-point.shape["p"] * self.exposure(0.0, t, point))

    def still_there(self, last: Num, point: Point, data: Record) -> Num:
        """1 − β: the chance that a fault was not fixed, given that it has not failed since this time."""
        p = point.shape["p"]
        quiet = (1 - p) * np.exp(-self.exposure(last, data.end - last, point))
        return quiet / (p + quiet)

    def faults_left(self, point: Point, data: Record) -> Num:
        unfixed = sum(weight * chance for weight, chance in self._unfixed(point, data))
        return point.shape["N"] - data.n_failures + unfixed

    def ahead(self, wait: Num, point: Point, data: Record) -> tuple[Num, Num]:
        left, p = self.faults_left(point, data), point.shape["p"]
        removal = p * self.exposure(data.end, wait, point)
        return -left * np.expm1(-removal) / p, left * self._rate(data.end + wait, point) * np.exp(-removal)

    def reliability(self, mission: Num, point: Point, data: Record) -> Num:
        # (32) in closed form: the faults are independent, so their chances of staying quiet multiply.
        exposure = self.exposure(data.end, mission, point)
        seen = sum(weight * np.log1p(chance * np.expm1(-exposure)) for weight, chance in self._unfixed(point, data))
        return np.exp(seen - (point.shape["N"] - data.n_failures) * exposure)

    def mttf(self, point: Point, data: Record) -> Num:
        return 1 / (self.faults_left(point, data) * self._rate(data.end, point))

    def gap_hazard(self, done: Array, wait: Array, point: Point, data: FailureTimes) -> tuple[Array, Array]:
        last, unseen = np.append(0.0, data.times)[done], np.maximum(point.shape["N"] - done, 0)
        hazard = np.log(unseen) + point.log_level + self.log_baseline(last + wait, point.shape)
        return hazard, unseen * self.exposure(last, wait, point)

    def simulate(self, point: Point, frame: Record, rng: np.random.Generator) -> Record:
        # Only the faults that fail before the end need to be followed, however many there are in all.
        level, cumulative = np.exp(point.log_level), self.cumulative_baseline(0.0, frame.end, point.shape)
        seen = -np.expm1(-level * cumulative)
        checked_draw(point.shape["N"] * seen / point.shape["p"])
        faults = np.arange(1, rng.binomial(round(point.shape["N"]), seen) + 1)
        clock = np.sort(-np.log1p(-rng.uniform(0, seen, len(faults)))) / level
        clocks, ids = [clock], [faults]
        while len(faults):
            clock = clock + rng.exponential(size=len(faults)) / level
            again = (rng.uniform(size=len(faults)) >= point.shape["p"]) & (clock < cumulative)
            clocks.append(clock := clock[again])
            ids.append(faults := faults[again])
        times = np.minimum(self.time_at(np.concatenate(clocks), point.shape), frame.end)
        order = np.argsort(times, kind="stable")
        return FailureTimes(times[order], frame.end, fault_ids=np.concatenate(ids)[order])

    def limit_name(self, runaways: Mapping[str, int]) -> str | None:
        if runaways.get("N", 0) > 0 and "b" not in runaways and "alpha" in runaways:
            return "The best fit is a simpler model, Goel-Okumoto, at the edge of this family."
        if runaways.get("b", 0) < 0 and "N" not in runaways:
            return "The best fit is a simpler model, with a constant rate per fault, at the edge of this family."
        return None

    def _rate(self, t: Num, point: Point) -> Num:
        return np.exp(point.log_level + self.log_baseline(t, point.shape))

    def _unfixed(self, point: Point, data: Record) -> list[tuple[float, Num]]:
        """Numbers of faults seen, each with their chance of being still there. A band makes do with a summary."""
        if np.all(point.shape["p"] == 1):
            return []
        lasts = summarise(np.sort(self.history["last"]), _BAND_SUMMARY if np.ndim(point.log_level) else 5000)
        return [(weight, self.still_there(last, point, data)) for last, weight in zip(*lasts, strict=True)]


class Shanthikumar(Binomial):
    name = "shanthikumar"
    title = "Shanthikumar"
    parameters = (FAULTS, Parameter("alpha", "Lifetime exposure"), Parameter("b", "Rate decay", "rate"), _FIX)
    level = "alpha"
    leaves_faults = True
    equation = r"\varphi(t) = \alpha b\,e^{-bt} \\ G(t) = \alpha\,(1 - e^{-bt}) \\ \mu(t) = N\,(1 - e^{-G(t)})"
    assumptions = (
        "Each of N faults fails at a rate that fades as testing goes on, so some may never be found. A fix works with "
        "probability p and adds no fault. Fault ids in the log give p; without them each failure is a new fault."
    )

    def log_baseline(self, t: Num, shape: Known) -> Num:
        return np.log(shape["b"]) - shape["b"] * t

    def cumulative_baseline(self, start: Num, wait: Num, shape: Known) -> Num:
        return -np.exp(-shape["b"] * start) * np.expm1(-shape["b"] * wait)

    def time_at(self, cumulative: Array, shape: Known) -> Num:
        return -np.log1p(-cumulative) / shape["b"]


class ShanthikumarConstant(Binomial):
    name = "shanthikumar_constant"
    title = "Shanthikumar (constant rate)"
    parameters = (FAULTS, Parameter("phi", "Hazard per fault", "rate"), _FIX)
    level = "phi"
    equation = r"G(t) = \varphi t \\ \mu(t) = N\,(1 - e^{-\varphi t})"
    assumptions = (
        "Goel and Okumoto's Markov model: each of N faults fails at a constant rate, and a fix works with "
        "probability p. With p = 1 it is Jelinski-Moranda."
    )

    def log_baseline(self, t: Num, shape: Known) -> Num:
        return np.zeros_like(t, dtype=float)

    def cumulative_baseline(self, start: Num, wait: Num, shape: Known) -> Num:
        return wait

    def time_at(self, cumulative: Array, shape: Known) -> Num:
        return cumulative
