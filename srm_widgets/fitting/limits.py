"""The simpler curves that a fit may come down to."""

import math

import numpy as np

from srm_widgets._numeric import Array, Num, steps
from srm_widgets.data.records import FailureCounts, Record
from srm_widgets.fitting.problem import Problem
from srm_widgets.models.base import Point
from srm_widgets.models.distributions import log_poisson

NO_GROWTH = "These data show no reliability growth"
STEP = "Nearly all the failures fall at one moment, and the curve becomes a step. Record finer times."


def constant_rate_log_likelihood(data: Record) -> float:
    n, rate = data.n_failures, data.n_failures / data.end
    if not isinstance(data, FailureCounts):
        return n * math.log(rate) - n
    return float(log_poisson(data.counts, rate * steps(data.ends)).sum())


def name_by_curve(problem: Problem, point: Point, unbounded: bool) -> str | None:
    """Recognises a limit by the curve that it draws, so that it works for any model."""
    share = np.linspace(0.05, 1, 20)
    span = min(problem.data.end, 6 * problem.size.time)  # A long empty tail would make any curve look like a step.
    t = span * share
    mean = problem.model.mean(span * np.linspace(0, 1, 101), point)
    if (mean[8:] - mean[:-8]).max() > 0.98 * mean[-1]:
        return STEP
    log_intensity = np.log(problem.model.intensity(t, point))
    if not np.isfinite(log_intensity).all():
        return None
    if np.ptp(log_intensity) < 1e-3:
        return f"{NO_GROWTH} to this model: its best fit is a constant failure rate."
    rising = log_intensity[-1] > log_intensity[0]
    simpler = "The best fit is a simpler model"
    names = {
        f"{NO_GROWTH}: the best fit is an intensity that rises exponentially."
        if rising
        else f"{simpler}, Goel-Okumoto, at the edge of this family.": _bend(share, log_intensity),
        f"{NO_GROWTH}: the best fit is a rising power law."
        if rising
        else f"{simpler}, the power law, at the edge of this family.": _bend(np.log(share), log_intensity),
    }
    if unbounded and not rising:
        reciprocal = np.exp(log_intensity[0] - log_intensity)
        names[f"{simpler}, Musa-Okumoto, at the edge of this family."] = _bend(share, reciprocal)
    name = min(names, key=names.__getitem__)
    return name if names[name] < 1e-3 and problem.model.level_scales_mean else None


def _bend(x: Array, y: Num) -> float:
    """How far y is from a straight line in x, as a share of its range."""
    return float(np.abs(y - np.interp(x, x[[0, -1]], y[[0, -1]])).max() / np.ptp(y))
