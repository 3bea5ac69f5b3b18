"""The best way to spend a test budget.

Spending a module's test cost halves its failure probability, spending it again halves what is left, and so on.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array, is_number
from srm_widgets._text import counted, html_table, number, unknown
from srm_widgets.architecture import wording
from srm_widgets.architecture.evaluation import Analysis

OBJECTIVES = ("reliability", "cost")
_MOST_STEPS = 300
_MOST_STARTS = 12
_MOST_SEARCHED = 1000
_NEARLY_LINEAR = 0.05
"""Below this failure probability the loss is as good as linear in the modules', and so has one minimum."""

_Loss = Callable[[Array], tuple[float, Array]]
"""From the spending to what is made least, and its derivative by each module's failure probability."""


@dataclass(frozen=True, eq=False, repr=False)
class Allocation:
    """How to share a test budget among the modules. Get one from `Architecture.allocate`.

    Attributes
    ----------
    table : pandas.DataFrame
        For each module with a test cost, its `spend`, its `failure_before` and its
        `failure_after`.
    before, after : float
        The objective's value before the budget is spent, and after.
    """

    table: pd.DataFrame
    before: float
    after: float
    summary: str
    """The plan in a sentence."""

    def __repr__(self) -> str:
        return f"<Allocation: {self.summary}>"

    def _repr_html_(self) -> str:
        rows = [
            (str(name), f"spend {number(spend)}: failure probability {number(old, 3)} → {number(new, 3)}")
            for name, spend, old, new in self.table.head(wording.MOST_ROWS).itertuples()
            if spend > 0
        ]
        return html_table(self.summary, rows)


def allocate(analysis: Analysis, budget: float, test_costs: Any, objective: str) -> Allocation:
    """The spending that gives the most reliability, or the least penalty cost."""
    if not is_number(budget) or budget < 0:
        raise ValueError(f"The budget must be a number, 0 or more, not {budget!r}.")
    if objective not in OBJECTIVES:
        raise ValueError(unknown("objective", objective, OBJECTIVES))
    before, (reliability, failure) = analysis.outcome, analysis.chances
    scale = analysis.field("test_cost", test_costs) / math.log(2)
    if not (priced := ~np.isnan(scale)).any():
        raise ValueError("No module has a test cost. Give each the cost of halving its failure probability.")
    scale[~priced] = np.inf
    costs = analysis.costs() if objective == "cost" else None

    def chances(spend: Array) -> tuple[Array, Array]:
        return reliability - failure * np.expm1(-spend / scale), failure * np.exp(-spend / scale)

    def loss(spend: Array) -> tuple[float, Array]:
        if costs is not None:
            expected, slopes = analysis.penalty(costs, chances(spend))
            return expected, -slopes
        outcome = analysis.method.at(*chances(spend))
        # −ln R has the same best point, and keeps its digits whether R is near 0 or near 1.
        passed = max(outcome.reliability, 1e-300)
        value = -math.log1p(-outcome.failure) if outcome.failure < 0.5 else -math.log(passed)
        return value, np.minimum(outcome.sensitivity, 1e300 * passed) / passed

    useful = priced & (failure > 0)
    starts = [useful * budget / max(useful.sum(), 1)]
    if before.failure > _NEARLY_LINEAR and len(scale) <= _MOST_SEARCHED:
        # Where runs often fail, backing one branch can beat sharing, so there may be several tops.
        promise = np.minimum(before.sensitivity, 1e100) * failure / scale
        leaders = [k for k in np.argsort(-promise)[:_MOST_STARTS] if useful[k]]
        starts += [budget * (np.arange(len(scale)) == k) for k in leaders]
    found = (_descend(loss, start.astype(float), failure, scale, budget) for start in starts)
    spend = min(found, key=lambda each: each[0])[1]
    spend[spend < 1e-9 * budget] = 0
    columns = {"spend": spend, "failure_before": failure, "failure_after": chances(spend)[1]}
    table = pd.DataFrame(columns, analysis.arrays.labels())[priced].sort_values("spend", ascending=False, kind="stable")
    spending = f"Spending {number(table['spend'].sum())} on {counted(int((spend > 0).sum()), 'module')}"
    if costs is not None:
        old, new = analysis.penalty(costs)[0], loss(spend)[0]
        return Allocation(
            table, old, new, f"{spending} cuts the expected penalty cost from {number(old)} to {number(new)}."
        )
    after = analysis.method.at(*chances(spend))
    change = f"raises the reliability from {wording.chance(*before[:2])} to {wording.chance(*after[:2])}"
    return Allocation(table, before.reliability, after.reliability, f"{spending} {change}.")


def _descend(loss: _Loss, spend: Array, failure: Array, scale: Array, budget: float) -> tuple[float, Array]:
    """Holds the sensitivities still, solves that problem exactly, and moves towards its answer while that pays."""
    value, slopes = loss(spend)
    for _ in range(_MOST_STEPS):
        step = _fill(slopes * failure, scale, budget) - spend
        while np.abs(step).max() > 1e-7 * budget and (trial := loss(spend + step))[0] >= value:
            step /= 2
        if np.abs(step).max() <= 1e-7 * budget:
            break
        spend, (value, slopes) = spend + step, trial
    return value, spend


def _fill(gains: Array, scale: Array, budget: float) -> Array:
    """The least Σ gainᵢ·exp(−xᵢ/scaleᵢ) with Σ xᵢ = budget: the best returns are brought down to a common level."""
    spend, order = np.zeros(len(gains)), np.flatnonzero((gains > 0) & np.isfinite(scale))
    if len(order):
        returns = np.log(gains[order]) - np.log(scale[order])
        order, returns = order[np.argsort(-returns)], -np.sort(returns.max() - returns)
        levels = (np.cumsum(scale[order] * returns) - budget) / np.cumsum(scale[order])
        spend[order] = scale[order] * np.maximum(returns - levels.max(), 0)
    return spend
