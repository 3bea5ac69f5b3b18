"""Parametric bootstrap intervals: records are simulated from a fit, and each is fitted as the real one was."""

import numpy as np

from srm_widgets._numeric import Array
from srm_widgets.fitting.problem import pose
from srm_widgets.fitting.simulation import simulated
from srm_widgets.fitting.solution import Solution, solve

_LEAST_FITTED = 0.8


def refits(best: Solution, samples: int, seed: int | None) -> Array:
    """The estimated parameters of each simulated record that could be fitted, as a row."""
    problem, rows = best.problem, []
    for each in np.random.default_rng(seed).integers(2**32, size=samples).tolist():
        data = simulated(best.model, best.point, best.data, each)
        fit = solve(pose(best.model, data, problem.fixed, problem.method), after=best)
        if not fit.failure:
            rows.append([fit.params[name] for name in problem.free])
    if len(rows) < _LEAST_FITTED * samples:
        raise ValueError(
            f"Only {len(rows)} of {samples} simulated records could be fitted, which is too few for a bootstrap. "
            "Use a simpler model, or a record with more failures."
        )
    return np.array(rows)


def intervals(best: Solution, level: float, samples: int, seed: int | None) -> list[tuple[float, float]]:
    """Each estimated parameter's percentile interval. Its ends are values that occurred, as one may be infinite."""
    values, tail = refits(best, samples, seed), (1 - level) / 2
    low, high = (
        np.quantile(values, tail, axis=0, method="lower"),
        np.quantile(values, 1 - tail, axis=0, method="higher"),
    )
    return list(zip(low.tolist(), high.tolist(), strict=True))
