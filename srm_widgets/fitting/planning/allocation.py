"""The best use of effort in the next interval.

Effort acts through one weighted sum, so the best activity is the one that adds most to it for its cost. All goes to
that one, or, where each is held to the most that has been seen, to the best ones in turn.
"""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import scipy

from srm_widgets._numeric import Array, positive
from srm_widgets._text import listed, number
from srm_widgets.fitting.planning.answer import EffortAnswer
from srm_widgets.fitting.planning.checks import by_covariate, check_can_change, coefficients, effort_model, warnings
from srm_widgets.fitting.solution import Solution
from srm_widgets.fitting.wording import plural, premise, tally

_NO_LEVER = "Time spent on failures already found is an effect of them, not a lever: leave such a covariate out."


def for_budget(fit: Solution, budget: float, costs: Any, within_seen: bool) -> "Allocation":
    """The effort that finds the most."""
    prices = _prices(fit, costs)
    efforts = _filled(fit, prices, prices, positive(budget, "The budget"), within_seen)[0]
    return Allocation(fit, efforts, prices, float(budget), None)


def for_faults(fit: Solution, faults: float, costs: Any, within_seen: bool) -> "Allocation":
    """The cheapest effort that finds so many."""
    prices, wanted = _prices(fit, costs), positive(faults, "The number of faults")
    efforts = None
    if wanted < _found(fit, math.inf):
        drive, high = 0.0, 1e-12
        if _found(fit, drive) < wanted:
            while _found(fit, high) < wanted:
                high *= 4
            drive = scipy.optimize.brentq(lambda x: _found(fit, x) - wanted, 0, high, xtol=1e-14 * high)
        filled, short = _filled(fit, prices, coefficients(fit), drive, within_seen)
        efforts = None if short > 1e-9 * drive else filled
    return Allocation(fit, np.full(len(prices), np.nan) if efforts is None else efforts, prices, None, wanted)


def _prices(fit: Solution, costs: Any) -> Array:
    model = effort_model(fit)
    given = by_covariate(costs, model, "costs")
    check_can_change(model, model.covariates)
    return np.array([positive(given.get(name, 1), f"The cost of {name}") for name in model.covariates])


def _filled(fit: Solution, prices: Array, worth: Array, total: float, within_seen: bool) -> tuple[Array, float]:
    """Efforts whose `worth` adds up to the total, from the best activities first; and how much could not be placed."""
    returns, efforts = coefficients(fit) / prices, np.zeros(len(prices))
    most = effort_model(fit).efforts.max(axis=0) if within_seen else np.full(len(prices), np.inf)
    for k in np.argsort(-returns, kind="stable")[: (returns > 0).sum()]:
        if total / worth[k] <= most[k]:
            efforts[k] = total / worth[k]
            return efforts, 0.0
        efforts[k], total = most[k], total - most[k] * worth[k]
    return efforts, total


def _found(fit: Solution, drive: float) -> float:
    """The faults that the next interval finds."""
    model = effort_model(fit)
    with np.errstate(all="ignore"):
        exposure = model.exposure(np.array([fit.problem.observations + 1.0]), drive, fit.point.shape)
        return float(-model.faults_left(fit.point, fit.data) * np.expm1(-np.ravel(exposure)[0]))


def _so_much(name: str, effort: float) -> str:
    """ "100 test cases" where the name is a plural, and otherwise "4 units of E"."""
    figure = number(effort, 3)
    if figure != "1" and re.fullmatch(r"[^\W\d][\w -]+[a-hj-rtv-z]s", name):
        return f"{figure} {name}"
    return f"{plural(figure, 'unit')} of {name}"


@dataclass(frozen=True, eq=False, repr=False)
class Allocation(EffortAnswer):
    """The effort to spend in the next interval. If none would do, `cost` is infinite and the efforts are NaN."""

    _efforts: Array
    _prices: Array
    _budget: float | None
    _wanted: float | None

    @property
    def effort(self) -> pd.Series:
        """The effort to spend, by covariate."""
        return pd.Series(
            self._efforts, pd.Index(self._fit.model.covariates, name="covariate"), name="effort", copy=True
        )

    @property
    def cost(self) -> float:
        """What the effort costs in all."""
        return math.inf if np.isnan(self._efforts).any() else float(self._efforts @ self._prices)

    @property
    def failures(self) -> float:
        """The faults that it is expected to find."""
        return _found(self._fit, float(self._efforts @ coefficients(self._fit)))

    @property
    def table(self) -> pd.DataFrame:
        """A row for each covariate: its `effort`, and the `cost` of that."""
        return self.effort.to_frame().assign(cost=self._efforts * self._prices).dropna()

    def _warnings(self) -> list[str]:
        if self.cost == math.inf:
            return []
        sentences, members, model = (
            warnings(self._fit, self._efforts[None]),
            self._fit.best.plausible,
            effort_model(self._fit),
        )
        for name, each, effort, best in zip(
            model.covariates, model.coefficients, self._efforts, coefficients(self._fit), strict=True
        ):
            if effort and members is not None and members.shape[each.name].min() < 0.01 * best:
                sentences.append(f"The data do not show for certain that {name} helps at all.")
        return [*sentences, _NO_LEVER] if len(self._efforts) > 1 else sentences

    def __str__(self) -> str:
        spent = [_so_much(str(name), effort) for name, effort in self.effort.items() if effort > 0]
        if self._budget is not None:
            how = listed(spent) if spent else "nothing, as no activity helps"
            unspent = f", at a cost of {number(self.cost, 3)}" * (0 < self.cost < 0.999 * self._budget)
            found = f"that finds about {plural(number(self.failures, 2), 'fault')} in the next interval"
            return f"A budget of {number(self._budget)} is best spent on {how}{unspent}. {premise(self._fit)}, {found}."
        assert self._wanted is not None
        goal, left = plural(number(self._wanted), "fault"), _found(self._fit, math.inf)
        if self._wanted >= left:
            return f"No effort finds {goal}: this fit leaves only {number(left, 3) if left < 10 else tally(left)}."
        if self.cost == math.inf:
            return f"No effort that is allowed finds {goal} in one interval."
        how = f"{listed(spent)}, at a cost of {number(self.cost, 3)}" if spent else "no effort at all"
        return f"{premise(self._fit)}, finding {goal} in the next interval takes {how}."
