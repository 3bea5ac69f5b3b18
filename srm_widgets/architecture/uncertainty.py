"""Carries the uncertainty of the modules through to the system.

Each module has an interval of its own. Their effects on the system are independent, so they add in squares, one side at
a time: the method of variance estimates recovery. On the hopeful side they are also pooled as counts are, and for a
recording on both sides. The system is then solved again with each module moved its part of the way, so the result is
exact for one uncertain module and always lies between 0 and 1.
"""

from statistics import NormalDist

import numpy as np
import scipy

from srm_widgets._numeric import Array
from srm_widgets.architecture import growth
from srm_widgets.architecture.evaluation import Analysis
from srm_widgets.architecture.methods import Outcome
from srm_widgets.fitting.confidence_region import BAND_LEVEL, allowed_drop

_STEEPEST = 1e100
_SHAPES = np.geomspace(0.5, 1e14, 600)


def extremes(analysis: Analysis, level: float) -> tuple[Outcome, Outcome]:
    """The system at the low end and at the high end of its interval."""
    allowed_drop(level)
    slopes = np.minimum(analysis.outcome.sensitivity, _STEEPEST)
    reliability, failure = analysis.chances
    # Modules that share one fit share its error, so their effects add before they are squared.
    modules, first = analysis.graph.modules.values(), dict[int, int]()
    group = np.array([first.setdefault(id(each.fit), k) if each.fit else k for k, each in enumerate(modules)])
    ends = []
    least, greatest = module_bounds(analysis, level)
    for bound in (greatest, least):
        effects = np.bincount(group, slopes * np.abs(bound - failure), len(group))
        reach = in_squares = np.hypot.reduce(effects)
        if bound is least and effects.any():
            reach = max(reach, _pooled_fall(np.bincount(group, slopes * failure, len(group)), effects, level))
        if bound is greatest and effects.any() and analysis.graph.recording and not any(m.fit for m in modules):
            reach = min(reach, _pooled_rise(analysis, slopes, level))
        parts = np.minimum(effects[group] / in_squares * (reach / in_squares), 1) if effects.any() else 1.0
        step = parts * (bound - failure)
        ends.append(analysis.method.at(np.clip(reliability - step, 0, 1), np.clip(failure + step, 0, 1)))
    return ends[0], ends[1]


def _pooled_fall(shares: Array, falls: Array, level: float) -> float:
    """How far a sum may fall, when each of its shares may fall so far alone.

    A share that rests on a failure or two cannot fall far, as it stops at 0, so its fall understates its variance.
    Each is taken as the gamma variable that would fall as far, and the sum as one with their mean and variance.
    """
    shares, falls, tail = shares[falls > 0], falls[falls > 0], (1 - level) / 2
    kept = scipy.special.gammaincinv(_SHAPES, tail) / _SHAPES
    shapes = np.exp(np.interp(1 - falls / shares, kept, np.log(_SHAPES)))
    pooled = 1 / ((shares / shares.sum()) ** 2 / shapes).sum()
    return float(shares.sum() * (1 - scipy.special.gammaincinv(pooled, tail) / pooled))


def _pooled_rise(analysis: Analysis, slopes: Array, level: float) -> float:
    """How far a weighted sum of counted failures may rise: Fay and Feuer's gamma interval.

    In squares, each of a recording's many modules that seldom or never failed would add an allowance of its own.
    """
    runs = analysis.field("runs")
    weights, failures = np.nan_to_num(slopes / runs), np.nan_to_num(runs - analysis.field("passes"))
    mean, variance = weights @ failures + weights.max(), weights**2 @ failures + weights.max() ** 2
    upper = variance / mean * scipy.special.gammaincinv(mean**2 / variance, (1 + level) / 2)
    return float(upper - weights @ failures)


def module_bounds(analysis: Analysis, level: float) -> tuple[Array, Array]:
    """The least and the greatest failure probability of each module. A plain number is taken as exact."""
    low, high = analysis.chances[1].copy(), analysis.chances[1].copy()
    tested = np.flatnonzero(analysis.used & ~np.isnan(runs := analysis.field("runs")))
    passes, tail = analysis.field("passes")[tested], (1 - level) / 2
    failures = runs[tested] - passes
    # Clopper and Pearson's exact interval.
    low[tested] = np.where(failures > 0, scipy.special.betaincinv(np.maximum(failures, 1), passes + 1, tail), 0)
    high[tested] = np.where(passes > 0, scipy.special.betaincinv(failures + 1, np.maximum(passes, 1), 1 - tail), 1)
    stretch = NormalDist().inv_cdf(1 - tail) / NormalDist().inv_cdf((1 + BAND_LEVEL) / 2)
    for k, ((name, module), span) in enumerate(zip(analysis.graph.modules.items(), analysis.spans(), strict=True)):
        if module.fit is None or span is None or not analysis.used[k]:
            continue
        if module.fit.method != "ml":
            raise ValueError(f"Module {name!r} is fitted by least squares, which gives no interval. Use method='ml'.")
        if np.isfinite(centre := np.cbrt(growth.hazard(module.fit, span))):
            # The band is traced at one level. A Poisson likelihood is nearly normal in the cube root of its rate.
            roots = centre + stretch * (np.cbrt(growth.hazard_band(module.fit, span)) - centre)
            low[k], high[k] = -np.expm1(-(np.clip(roots, 0, 10) ** 3))
    return low, high
