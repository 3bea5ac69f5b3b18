"""A solved fitting problem, and the facts about it. `judge.py` decides whether it can be trusted."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from srm_widgets._numeric import Array
from srm_widgets.data.records import FailureTimes, Record
from srm_widgets.fitting.climb import climb
from srm_widgets.fitting.confidence_region import envelope, plausible
from srm_widgets.fitting.limits import Limit, limit_by_curve
from srm_widgets.fitting.misfit import Misfit, misfit
from srm_widgets.fitting.optimiser import Optimum
from srm_widgets.fitting.problem import SUMMARY_SIZE, Problem, checked_values
from srm_widgets.models.base import Model, Point
from srm_widgets.models.moranda import FAULTS

Status = Literal["ok", "limit", "failed"]
Failure = Literal["no failures", "all at zero", "one at zero", "no root", "falls", "impossible", "unsettled"]

UNBOUNDED_RATIO = 1000
"""At a limit, faults left that outnumber the failures seen this many times over stand for no bound at all."""
_SPIKE = 5.0
_MOST_UNSUMMARISED = 3000
_FOR_EVER = 1e30


@dataclass(frozen=True, eq=False)
class Solution:
    """The best member of a family. `failure` is the reason why it is of no use, if there is one."""

    problem: Problem
    optimum: Optimum
    point: Point
    log_likelihood: float
    failure: Failure | None
    origin: "Solution | None" = None
    """The best fit from which this one was set by hand."""
    loose: frozenset[str] = frozenset()
    """Parameters of a hand-set fit that have never had a value of their own, and so follow the others."""

    @property
    def model(self) -> Model:
        return self.problem.model

    @property
    def data(self) -> Record:
        return self.problem.data

    @property
    def best(self) -> "Solution":
        return self.origin or self

    @property
    def by_hand(self) -> dict[str, float] | None:
        """The values from which `holding` makes this fit again; None for a best fit."""
        return dict(self.problem.fixed) if self.origin else None

    @property
    def unset(self) -> frozenset[str]:
        """The parameters with no value worth holding."""
        beyond_floats = (name for name in self.problem.free if self.params[name] in (0, math.inf))
        return self.loose.union(self.runaways if len(self.runaways) > 1 else (), beyond_floats)

    def holding(self, values: Mapping[str, float]) -> "Solution":
        """A hand-set fit with these values, in which any other parameter is refitted."""
        problem = replace(self.problem, fixed=checked_values(self.model, self.data, values))
        return replace(solve(problem), origin=self.best, loose=self.unset - values.keys())

    @cached_property
    def likeliest(self) -> "Solution":
        """The best fit to the same problem by maximum likelihood, by which it is compared with other models."""
        return self if self.problem.method == "ml" else solve(replace(self.problem, method="ml"))

    @cached_property
    def misfit(self) -> Misfit:
        """How far the record strays from the curve."""
        return misfit(self.data, self.mean, self.origin.misfit if self.origin else None)

    @cached_property
    def plausible(self) -> Point | None:
        """The members that make up the 95% band. Only a best fit by maximum likelihood has one."""
        return self._band(1.0)

    @cached_property
    def widened(self) -> Point | None:
        """The members of a band that also allows for any bursts of failures."""
        return self._band(self.misfit.dispersion) if self.usable and self.misfit.bursty else self.plausible

    def _band(self, dispersion: float) -> Point | None:
        affordable = self.model.summarises or self.problem.observations <= _MOST_UNSUMMARISED
        has_band = self.problem.method == "ml" and self.problem.free and not (self.failure or self.origin)
        return plausible(self.problem, self.optimum, dispersion) if has_band and affordable else None

    def remaining_range(self, members: Point | None) -> tuple[float, float] | None:
        """The fewest and the most faults that a band's members leave. Either may be infinite."""
        if not self.model.runs_out or members is None:
            return None
        ends = (side.item() for side in envelope(members, lambda point: self.model.faults_left(point, self.data)))
        low, high = (end if end < UNBOUNDED_RATIO * self.data.n_failures else math.inf for end in ends)
        return low, high

    def failures_within(self, wait: float) -> float:
        """The failures that are expected in so long after the record's end."""
        with np.errstate(all="ignore"):
            return float(self.model.ahead(np.array([wait]), self.point, self.data)[0].item())

    @cached_property
    def ahead(self) -> float:
        """The failures in as much testing again. Unlike the faults left, every model has a finite figure for these."""
        return self.failures_within(self.data.end)

    @property
    def findable(self) -> float | None:
        """The faults that endless testing would find, if those are under half of the faults that remain."""
        if not 1 < self.remaining_faults < math.inf:
            return None
        ever = self.failures_within(_FOR_EVER * self.data.end)
        return ever if 2 * ever + 1 < self.remaining_faults else None

    def mean(self, times: Array) -> Array:
        with np.errstate(all="ignore"):
            return np.asarray(self.model.mean(times.astype(float), self.point))

    @cached_property
    def sse(self) -> float:
        times, totals = self.data.cumulative()
        with np.errstate(over="ignore"):
            return float(((self.mean(times) - totals) ** 2).sum())

    @cached_property
    def mttf(self) -> float:
        with np.errstate(all="ignore"):
            return float(self.model.mttf(self.point, self.data))

    @cached_property
    def remaining_faults(self) -> float:
        with np.errstate(all="ignore"):
            return math.inf if self.unbounded else float(self.model.faults_left(self.point, self.data))

    def criterion(self, name: Literal["AIC", "BIC"]) -> float | None:
        penalty = 2 if name == "AIC" else math.log(max(self.problem.observations, 1))
        return penalty * len(self.best.problem.free) - 2 * self.log_likelihood if self.problem.method == "ml" else None

    @property
    def status(self) -> Status:
        if self.failure:
            return "failed"
        return "limit" if self.optimum.edges.any() or self.shortage else "ok"

    @cached_property
    def unbounded(self) -> bool:
        """Whether the total of faults runs to infinity."""
        problem = self.problem
        if problem.model.total not in problem.free or not self.optimum.edges.any():
            return False
        with np.errstate(all="ignore"):
            left = problem.model.faults_left(self.point, problem.data)
            # A curve that never levels off leaves endless faults even with a modest multiplier.
            total = problem.model.values(self.point)[str(problem.model.total)]
        return bool(min(left, total) > UNBOUNDED_RATIO * problem.size.failures)

    @cached_property
    def params(self) -> dict[str, float]:
        model = self.problem.model
        with np.errstate(all="ignore"):
            values = model.values(self.point) | dict(self.problem.fixed)
        if self.unbounded:
            values[str(model.total)] = math.inf
        return {parameter.name: float(values[parameter.name]) for parameter in model.parameters}

    @cached_property
    def runaways(self) -> dict[str, int]:
        """The parameters that run down (−1) or up (+1) to the limit: those that move on a step back from it."""
        problem, edges = self.problem, self.optimum.edges
        if not edges.any():
            return {}
        with np.errstate(all="ignore"):
            back = (self.optimum.x - 0.5 * edges)[None]
            back = climb(problem.objective(SUMMARY_SIZE), back, edges[None] != 0, problem.boxes)[0]
            inner = problem.model.values(problem.evaluator(SUMMARY_SIZE)(back)[1])
        found = {name: int(edge) for name, edge in zip(problem.axes, edges, strict=False) if edge}
        for name in problem.free:
            here, there = self.params[name], float(np.ravel(inner[name])[0])
            if here == math.inf or not math.isclose(here, there, rel_tol=0.1):
                found.setdefault(name, 1 if here >= there else -1)
        return {name: found[name] for name in problem.free if name in found}

    @cached_property
    def limit(self) -> Limit | None:
        """What the fit comes down to, if it lies at the edge of its family."""
        if not self.optimum.edges.any():
            return None
        if FAULTS in self.model.parameters and self.runaways.get(FAULTS.name, 0) < 0:
            return Limit("all found")
        with np.errstate(all="ignore"):
            # The runaways take a climb to find, which is spared for the many models that name no limit.
            own = self.model.limit_name(self.runaways) if self.model.names_limits else None
            return Limit("own", own) if own else limit_by_curve(self.problem, self.point, self.unbounded)

    @cached_property
    def moments(self) -> int:
        """The number of intervals, or of distinct failure times."""
        return 1 + int(np.count_nonzero(np.diff(self.data.cumulative()[0])))

    @property
    def shortage(self) -> bool:
        """Whether there is too little data for so many parameters."""
        free = len(self.problem.free)
        return bool(free) and (self.data.n_failures <= max(free, 2) or self.moments <= free)

    @property
    def usable(self) -> bool:
        """Whether there is a fit, and enough data for it to mean something."""
        return not (self.failure or self.shortage) and self.data.n_failures > 0


def solve(problem: Problem, after: Solution | None = None) -> Solution:
    """Fits the model. Data that it cannot explain gives a solution with a `failure`, never an exception.

    `after` is a fit to a slightly shorter record, from which the search may start.
    """
    model, data, unsolved = problem.model, problem.data, False
    with np.errstate(all="ignore"):
        at_zero = isinstance(data, FailureTimes) and 0 in data.times[:1]
        singular = at_zero and model.singular_at_zero()
        timeless = at_zero and not data.to_times().times.any()
        blocked = singular and problem.method == "ml"
        if not (blocked or timeless):
            optimum, point = problem.solve(after=after.optimum if after and after.usable and not at_zero else None)
            if at_zero and _spikes(problem, optimum, point):
                # The top that users want is the ordinary one, if there is one, near the fit without the spike.
                optimum, point = problem.solve(near=_off_zero(problem).solve()[0])
                blocked = _spikes(problem, optimum, point)
        if blocked or timeless:
            optimum, point = _off_zero(problem).solve()
        if problem.method not in ("ml", "ls") and problem.free and not timeless and data.n_failures:
            own = model.estimate(problem.fixed, point)
            optimum, point = optimum._replace(edges=0 * optimum.edges, settled=True), own or point
            unsolved = own is None
        fall = model.fall(point, data.end)
        if singular or blocked:
            log_likelihood = -math.inf
        else:
            already_known = problem.method == "ml" and data.n_failures and not timeless
            log_likelihood = optimum.value if already_known else problem.log_likelihood(point)
    failures: dict[Failure, object] = {
        "no failures": not data.n_failures and problem.free,
        "all at zero": timeless,
        "one at zero": blocked,
        "falls": fall,
        "impossible": not math.isfinite(optimum.value),
        "no root": unsolved,
        "unsettled": not optimum.settled,
    }
    failure = next((name for name, holds in failures.items() if holds), None)
    return Solution(problem, optimum, point, log_likelihood, failure)


def _off_zero(problem: Problem) -> Problem:
    """The problem with the failures at time 0 moved halfway to the next one."""
    times, end = problem.data.to_times().times, problem.data.end
    return replace(problem, data=FailureTimes(np.maximum(times, np.min(times[times > 0], initial=end) / 2), end))


def _spikes(problem: Problem, optimum: Optimum, point: Point) -> bool:
    """Whether a limit owes its likelihood to a spike at time 0, which can be made as tall as one likes."""
    at_limit = problem.method == "ml" and optimum.edges.any()
    return bool(at_limit and optimum.value - _off_zero(problem).log_likelihood(point) > _SPIKE)
