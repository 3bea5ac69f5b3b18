"""What a module's growth fit says about its failures just after the end of its test."""

import functools
import math

import numpy as np

from srm_widgets._numeric import Array
from srm_widgets.fitting.confidence_region import envelope
from srm_widgets.fitting.fit import Fit, solution_of
from srm_widgets.models.base import Point
from srm_widgets.models.nhpp import NHPP

_BRIEF = 1e-6
"""Over this share of a record the intensity is as good as straight, and a difference of means would lose its digits."""


@functools.lru_cache(maxsize=1024)
def hazard(fit: Fit, span: float) -> float:
    """−ln of the chance of no failure in the span that follows the record."""
    with np.errstate(all="ignore"):
        return float(np.ravel(_hazard(fit, span, solution_of(fit).point))[0])


@functools.lru_cache(maxsize=1024)
def hazard_band(fit: Fit, span: float) -> tuple[float, float]:
    """The 95% profile-likelihood interval of `hazard`, stretched if need be to hold a value that was set by hand."""
    estimate, members = hazard(fit, span), solution_of(fit).best.plausible
    if members is None:
        return estimate, estimate
    low, high = (float(np.ravel(side)[0]) for side in envelope(members, lambda point: _hazard(fit, span, point)))
    return min(estimate, low), max(estimate, high)


def chances(hazard: float) -> tuple[float, float]:
    """The chances of no failure and of a failure."""
    return math.exp(-hazard), -math.expm1(-hazard)


def _hazard(fit: Fit, span: float, point: Point) -> Array:
    model, data = fit.model, fit.data
    if not isinstance(model, NHPP):
        probe = max(span, _BRIEF * data.end / max(data.n_failures, 1))
        return np.asarray(np.abs(np.log(model.reliability(np.array([probe]), point, data))) * span / probe)
    if span < _BRIEF * data.end:
        return np.asarray(span * model.intensity(np.array([data.end + span / 2]), point))
    return np.asarray(model.ahead(np.array([span]), point, data)[0])
