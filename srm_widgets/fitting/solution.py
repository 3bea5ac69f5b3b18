"""A solved problem, and whether it can be trusted."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np

from srm_widgets._numeric import Array
from srm_widgets._text import counted, listed
from srm_widgets.data.records import FailureTimes, Record
from srm_widgets.fitting import beginnings
from srm_widgets.fitting.climb import climb
from srm_widgets.fitting.confidence_region import plausible
from srm_widgets.fitting.limits import NO_GROWTH, STEP, constant_rate_log_likelihood, name_by_curve
from srm_widgets.fitting.optimiser import Optimum
from srm_widgets.fitting.problem import METHODS, SUMMARY_SIZE, Problem, checked_values, pose
from srm_widgets.fitting.wording import tally
from srm_widgets.models.base import Model, Point, is_bundled
from srm_widgets.models.moranda import ALL_FOUND
from srm_widgets.models.symbols import symbol

Status = Literal["ok", "limit", "failed"]

UNBOUNDED_RATIO = 1000
"""At a limit, faults left that outnumber the failures seen this many times over stand for no bound at all."""
_FEW_FAILURES = 10
_SPIKE = 5.0
_MOST_UNSUMMARISED = 3000
_FOR_EVER = 1e30


@dataclass(frozen=True, eq=False)
class Solution:
    """The best member of a family. `fault` says why it is of no use, if so."""

    problem: Problem
    optimum: Optimum
    point: Point
    log_likelihood: float
    fault: str | None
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
    def plausible(self) -> Point | None:
        """The members that make up the 95% band, where there is a likelihood to judge them by."""
        return plausible(self.problem, self.optimum) if self._has_band else None

    def widened(self, dispersion: float) -> Point | None:
        """The same, for failures with so many times a Poisson process's variance."""
        return (
            plausible(self.problem, self.optimum, dispersion) if self._has_band and dispersion != 1 else self.plausible
        )

    @property
    def _has_band(self) -> bool:
        affordable = self.model.summarises or self.problem.observations <= _MOST_UNSUMMARISED
        return self.problem.method == "ml" and not self.fault and bool(self.problem.free) and affordable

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
        if self.fault:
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
        return bool(left > UNBOUNDED_RATIO * problem.size.failures)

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

    @property
    def usable(self) -> bool:
        """Whether there is a fit, and enough data for it to mean something."""
        return not (self.fault or self.shortage) and self.data.n_failures > 0

    @cached_property
    def message(self) -> str:
        if refusal := self.fault or self.shortage:
            return refusal
        opening = _all_well(self.problem.method) if self.problem.free and not self.optimum.edges.any() else ""
        return " ".join(filter(None, [opening, *self.doubts, self.note]))

    @cached_property
    def doubts(self) -> tuple[str, ...]:
        """The parts of the message that are reasons not to rely on the fit."""
        if refusal := self.fault or self.shortage:
            return (refusal,)
        problem, n = self.problem, self.data.n_failures
        if not problem.free:
            return ()
        sentences = [self._limit_message if self._limit_is_doubt else self._no_growth]
        if problem.method not in ("ml", "ls") and (loss := self.optimum.value - self.log_likelihood) > 2:
            sentences.append(f"Its log-likelihood is {loss:.1f} below the maximum, so the data speak against it.")
        if n < _FEW_FAILURES:
            sentences.append(f"With only {n} failures, the estimates are rough.")
        if not self.model.leaves_faults:
            sentences.append(self._unfindable)
        return tuple(filter(None, sentences))

    @property
    def note(self) -> str:
        """The parts of the message that are worth knowing, and no ground for doubt."""
        if self.fault or self.shortage:
            return ""
        sentences = [
            "" if self.problem.free else "Every parameter is fixed, so nothing was fitted.",
            "" if self._limit_is_doubt else self._limit_message,
            self._unfindable if self.model.leaves_faults else "",
            self.model.caveat(self.problem.fixed),
        ]
        return " ".join(filter(None, sentences))

    @property
    def _limit_is_doubt(self) -> bool:
        """A limit that is only a simpler model is a fit like any other."""
        return NO_GROWTH in self._limit_message or self._limit_message.startswith((STEP, ALL_FOUND))

    @property
    def _no_growth(self) -> str:
        data = self.data
        with np.errstate(all="ignore"):
            rising = self.model.still_rising(self.point, data)
        if rising:
            return f"{NO_GROWTH} yet: the fitted intensity is still rising at the end."
        if data.n_failures * self.mttf <= data.end:
            return f"{NO_GROWTH} yet: the fitted intensity ends above the average rate so far."
        if self._no_better_than_constant:
            return "A constant failure rate fits as well (by AIC), so this curve is no proof of growth."
        return ""

    @property
    def _unfindable(self) -> str:
        """Says so if most of the faults left would never be found."""
        if not 1 < (left := self.remaining_faults) < math.inf:
            return ""
        with np.errstate(all="ignore"):
            ever = self.model.ahead(np.array([_FOR_EVER * self.data.end]), self.point, self.data)[0].item()
        if not 2 * ever + 1 < left:
            return ""
        return (
            f"In this fit the testing loses its power: however long it goes on, it finds only {tally(ever)} of the "
            f"{tally(left)} faults that remain."
        )

    @cached_property
    def shortage(self) -> str | None:
        data, free = self.data, len(self.problem.free)
        if data.kind == "times" and 0 < (moments := len(np.unique(data.cumulative()[0]))) <= free < data.n_failures:
            return shortage(data.n_failures, moments, free, "distinct time")
        return shortage(data.n_failures, self.problem.observations, free)

    @property
    def _no_better_than_constant(self) -> bool:
        problem = self.problem
        gain = self.log_likelihood - constant_rate_log_likelihood(problem.data)
        return problem.method == "ml" and gain <= len(problem.free) - 1

    @cached_property
    def _limit_message(self) -> str:
        if not self.optimum.edges.any():
            return ""
        with np.errstate(all="ignore"):
            # The runaways take a climb to find, which is spared for the many models that name no limit.
            named = self.model.limit_name(self.runaways) if self.model.names_limits else None
            named = named or name_by_curve(self.problem, self.point, self.unbounded)
        if not named and self.data.n_failures * self.mttf <= self.data.end:
            named = f"{NO_GROWTH}: the fitted intensity ends above the average rate so far."
        sentences = [named or "The best fit lies at the edge of what this model can describe."]
        if self.unbounded:
            sentences.append("The total of faults is unbounded, so this model cannot say how many remain.")
        elif not named and self.runaways:
            sentences.append(f"The data do not settle {listed(map(symbol, self.runaways))}. Try a simpler model.")
        return " ".join(sentences)


def shortage(n: int, observations: int, free: int, noun: str = "interval") -> str | None:
    """Says so if n failures are too little data for so many parameters."""
    if not free or (n > max(free, 2) and observations > free):
        return None
    few = counted(n, "failure") if n <= max(free, 2) else counted(observations, noun)
    return (
        f"Too little data: {few} cannot support an estimate of {counted(free, 'parameter')}. "
        "The curve follows the data but predicts nothing. Test for longer before relying on it."
    )


def _all_well(method: str) -> str:
    """How the message of an ordinary fit begins."""
    return f"Best fit by {METHODS[method]}."


def solve(problem: Problem, after: Solution | None = None) -> Solution:
    """Fits the model. Data that it cannot explain gives a solution with a fault, never an exception.

    `after` is a fit to a slightly shorter record, from which the search may start.
    """
    if not after and beginnings.suits(problem):
        return solve_with_beginnings(problem)[0]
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
        if singular or blocked:
            log_likelihood = -math.inf
        else:
            already_known = problem.method == "ml" and data.n_failures and not timeless
            log_likelihood = optimum.value if already_known else problem.log_likelihood(point)
    fault = None
    if not data.n_failures and problem.free:
        fault = "There are no failures in this record, so there is nothing to fit. Choose a range with failures."
    elif timeless:
        fault = "Every failure is at time 0, which says nothing about a rate. Start the clock before the first failure."
    elif blocked:
        fault = (
            f"{model.title} has no best likelihood with a failure at time 0; its curve is only a sketch, with that "
            "failure moved a little later. Start the clock before the first failure, or use least squares."
        )
    elif unsolved and math.isfinite(optimum.value):
        fault = "The paper's equation has no root here, so the curve is only a sketch. Use maximum likelihood."
    return Solution(problem, optimum, point, log_likelihood, fault or _search_fault(problem, optimum))


def solve_with_beginnings(problem: Problem, *lengths: int) -> tuple[Solution, Array]:
    """For a problem that `beginnings` suits: its solution, and the counts expected by a fit to each of these."""
    optimum, point, expected = beginnings.solve(problem, *lengths)
    return Solution(problem, optimum, point, optimum.value, _search_fault(problem, optimum)), expected


def _search_fault(problem: Problem, optimum: Optimum) -> str | None:
    """Why the search gave nothing of use, if so."""
    if not math.isfinite(optimum.value):
        cure = "Change or free the fixed values." if problem.fixed else "Try another model."
        return f"The observed failures are impossible under this curve. {cure}"
    if not optimum.settled:
        return "The search did not settle, so a better fit may exist. Try a simpler model, or fix a parameter."
    return None


def likeliest_of(model: Model, data: Record) -> Solution:
    """The plain maximum-likelihood fit. The assessment, the cautions and the ranking share one record's.
    That of a user's own model is never kept, since it may read values that have changed."""
    done = _done_for(id(data), data) if is_bundled(type(model)) else {}
    if model not in done:
        done[model] = solve(pose(model, data, None, "ml"))
    return done[model]


@lru_cache(maxsize=2)
def _done_for(identity: int, data: Record) -> dict[Model, Solution]:
    """Equal records may differ in name, so the identity counts too."""
    return {}


def _off_zero(problem: Problem) -> Problem:
    """The problem with the failures at time 0 moved halfway to the next one."""
    times, end = problem.data.to_times().times, problem.data.end
    return replace(problem, data=FailureTimes(np.maximum(times, np.min(times[times > 0], initial=end) / 2), end))


def _spikes(problem: Problem, optimum: Optimum, point: Point) -> bool:
    """Whether a limit owes its likelihood to a spike at time 0, which can be made as tall as one likes."""
    at_limit = problem.method == "ml" and optimum.edges.any()
    return bool(at_limit and optimum.value - _off_zero(problem).log_likelihood(point) > _SPIKE)
