"""The simpler curves that a fit may come down to."""

from typing import Literal, NamedTuple

import numpy as np

from srm_widgets._numeric import Array, Num
from srm_widgets.fitting.problem import Problem
from srm_widgets.models.base import Point


class Limit(NamedTuple):
    """What a fit comes down to at the edge of its family. `name` names that curve. For the kind "own", it is the
    model's own account of the limit."""

    kind: Literal["step", "all found", "no growth", "simpler", "own", "unknown"]
    name: str = ""


def limit_by_curve(problem: Problem, point: Point, unbounded: bool) -> Limit:
    """Recognises a limit by the curve that it draws, so that it works for any model."""
    share = np.linspace(0.05, 1, 20)
    span = min(problem.data.end, 6 * problem.size.time)  # A long empty tail would make any curve look like a step.
    t = span * share
    mean = problem.model.mean(span * np.linspace(0, 1, 101), point)
    if (mean[8:] - mean[:-8]).max() > 0.98 * mean[-1]:
        return Limit("step")
    log_intensity = np.log(problem.model.intensity(t, point))
    if not np.isfinite(log_intensity).all():
        return Limit("unknown")
    if np.ptp(log_intensity) < 1e-3:
        return Limit("no growth", "a constant failure rate")
    rising = log_intensity[-1] > log_intensity[0]
    bends = {
        "an intensity that rises exponentially" if rising else "Goel-Okumoto": _bend(share, log_intensity),
        "a rising power law" if rising else "the power law": _bend(np.log(share), log_intensity),
    }
    if unbounded and not rising:
        bends["Musa-Okumoto"] = _bend(share, np.exp(log_intensity[0] - log_intensity))
    name = min(bends, key=bends.__getitem__)
    if bends[name] < 1e-3 and problem.model.level_scales_mean:
        return Limit("no growth" if rising else "simpler", name)
    return Limit("unknown")


def _bend(x: Array, y: Num) -> float:
    """How far y is from a straight line in x, as a share of its range."""
    return float(np.abs(y - np.interp(x, x[[0, -1]], y[[0, -1]])).max() / np.ptp(y))
