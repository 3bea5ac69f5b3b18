"""Goodness of fit, with a p-value that allows for the parameters having been fitted.

Kolmogorov's tables assume a curve that was given in advance, and so pass nearly any fitted one. Here the record is cut
into cells, and the part of the residuals that refitting would absorb is projected away, both from the real counts
and from counts simulated under the fit. That is a parametric bootstrap in which each refit is one scoring step.
"""

import functools
import math

import numpy as np
import scipy

from srm_widgets._numeric import Array, product, spread_indices, steps
from srm_widgets.data import clock
from srm_widgets.data.records import FailureCounts
from srm_widgets.fitting.solution import Solution
from srm_widgets.models.base import Point

CLOSENESS = ("mse", "prr", "pp", "r2")

_CELLS = 60
_DRAWS = 999
_STEP = 1e-4
_DEVIATES, _MOST_VALUES = 4.5, 64


def goodness(fit: Solution, seed: int | None) -> tuple[float, float]:
    """The greatest gap between observed and expected cumulative failures, as a share of them all, and its p-value.
    The p-value is NaN if the parameters leave nothing to test, or if the model's own records do not scatter as the
    simulated counts do."""
    data = fit.data
    with np.errstate(all="ignore"):
        edges = _edges(fit)
        expected, *nearby = _expected(fit, edges)
        observed = steps(clock.seen_by(data, edges))
        expected = np.maximum(expected, 1e-9)
        # The level is always a direction in which a fit can move, unless it is fixed or is not a parameter.
        moves = [other - expected for other in nearby] + [expected] * fit.problem.level_is_free
        scaled = np.nan_to_num(
            np.array(moves).reshape(len(moves), -1).T / np.sqrt(expected)[:, None], posinf=0, neginf=0
        )
        basis, sizes, _ = np.linalg.svd(
            scaled / np.maximum(np.linalg.norm(scaled, axis=0), 1e-300), full_matrices=False
        )
    basis, distance = basis[:, sizes > 1e-5], float(np.abs(np.cumsum(observed - expected)).max() / data.n_failures)
    if fit.model.scatter != "poisson" or basis.shape[1] >= len(edges) or not np.isfinite(expected).all():
        return distance, np.nan
    # One matrix takes the residuals to their running totals, less the part that a refit would absorb.
    roots = np.sqrt(expected)
    totalled = np.cumsum(np.eye(len(roots)) - (basis / roots[:, None]) @ (basis.T * roots), axis=1)
    residuals = np.column_stack([observed - expected, _drawn(expected, fit.model.feedback(fit.point), seed)])
    totals = product(totalled.T, residuals)
    statistics = np.abs(totals, out=totals).max(axis=0)
    return distance, float((statistics >= statistics[0]).mean())


def _drawn(expected: Array, feedback: float, seed: int | None) -> Array:
    """Columns of simulated counts less their means. With feedback, later cells make up for a share of each excess."""
    excess = poisson_excess(expected, seed)
    if not feedback:
        return excess
    totals = np.cumsum(expected)
    lasting = np.triu(np.exp(-feedback * np.abs(totals - (totals - expected / 2)[:, None])))
    return np.asarray(np.diff(product(lasting.T, excess), axis=0, prepend=0))


def poisson_excess(means: Array, seed: int | None) -> Array:
    """For each mean, a row of Poisson counts less that mean.

    They are evenly spaced quantiles in a random order (a Latin hypercube), so all models can share one shuffle, which
    is the costly part. Where a count has very many likely values, neighbouring ones are pooled.
    """
    rng, mean = np.random.default_rng(seed), means[:, None]
    reach = _DEVIATES * np.sqrt(mean) + 1
    lowest = np.maximum(np.floor(mean - reach), 0)
    span = np.ceil(mean + reach - lowest) + 1
    stride = np.ceil(span / _MOST_VALUES)
    counts = lowest + stride * np.arange((span / stride).max())
    up_to = (_DRAWS * scipy.special.pdtr(counts, mean) + rng.random(mean.shape)).astype(int)
    up_to[:, -1] = _DRAWS
    rising = np.repeat(counts - (stride - 1) / 2 - mean, steps(up_to).ravel())
    return rising.take(_shuffle(int(rng.integers(2**63)), len(means)))


@functools.lru_cache(maxsize=1)
def _shuffle(seed: int, rows: int) -> Array:
    return np.random.default_rng(seed).permuted(np.arange(rows * _DRAWS).reshape(rows, -1), axis=1)


def _edges(fit: Solution) -> Array:
    """The cells' ends: the intervals' for counts, and for times those that share the expected failures equally."""
    data = fit.data
    if isinstance(data, FailureCounts):
        return data.ends.take(spread_indices(len(data.ends) + 1, 2 * _CELLS + 1)[1:] - 1)
    grid = data.end * np.linspace(0, 1, 500) ** 2
    mean = np.maximum.accumulate(np.nan_to_num(fit.mean(grid)))
    inner = np.interp(np.linspace(0, mean[-1], _CELLS + 1)[1:-1], mean, grid)
    return np.union1d(inner[inner > 0], [data.end])


def _expected(fit: Solution, edges: Array) -> Array:
    """Rows of expected counts: the fit's, then those a small step along each coordinate that is not at a limit."""
    problem, optimum = fit.problem, fit.optimum
    if not (inside := optimum.edges == 0).any():
        return steps(fit.mean(edges))[None]
    moves = _STEP * np.eye(len(inside) + 1, len(inside), -1)[np.append(True, inside)]
    level, shape = problem.evaluator(40)(optimum.x + moves)[1]
    if problem.level_is_free:
        # A summary's level is slightly off, which would swamp so small a step. It is measured from its own origin.
        level = fit.point.log_level + (level - level[0])
    return steps(fit.model.mean(edges, Point(level, shape)))


def closeness(fit: Solution) -> dict[str, float]:
    """The four measures of `CLOSENESS`, by which papers rank models. All compare the curve with the running total."""
    times, totals = fit.data.cumulative()
    means = fit.mean(times)
    errors, spare = means - totals, len(times) - len(fit.problem.free)
    with np.errstate(all="ignore"):
        return {
            "mse": fit.sse / spare if spare > 0 else math.nan,
            "prr": float(((errors / means)[errors != 0] ** 2).sum()),
            "pp": float(((errors / totals)[totals > 0] ** 2).sum()),
            "r2": float(1 - fit.sse / (len(totals) * totals.var())) if totals.var() else math.nan,
        }
