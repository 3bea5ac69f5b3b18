"""The scenarios of one fitted model, and how its failures scatter about their means if it is not Poisson."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from statistics import NormalDist

import numpy as np
import scipy

from srm_widgets._numeric import Array, Num
from srm_widgets.fitting.confidence_region import BAND_LEVEL
from srm_widgets.fitting.solution import Solution
from srm_widgets.model_free.scenarios import CENTRE, COUNT, MOST_EXPECTED, Law, Scenarios
from srm_widgets.models.gaps import GapModel
from srm_widgets.models.nhpp import NHPP

_FIT_WAITS = np.append(0.0, np.geomspace(1e-4, 100, 301))
_DEVIATES = np.array([NormalDist().inv_cdf((k + 0.5) / COUNT) for k in range(COUNT)])
_RUNS, _MOST_FOLLOWED = 1000, 1000
_LOG_SPAN = 2000.0
"""More than the range of the logarithm of a float."""


def scenarios_of(fit: Solution) -> Scenarios:
    """The fit's own curve in the centre. The others are spread in logs so as to meet its 95% band."""
    waits, members = fit.data.end * _FIT_WAITS, fit.plausible
    shares = _DEVIATES[:, None] / NormalDist().inv_cdf((1 + BAND_LEVEL) / 2)
    with np.errstate(all="ignore"):
        centres = fit.model.ahead(waits, fit.point, fit.data)
        around = fit.model.ahead(waits, members, fit.data) if members else [centre[None] for centre in centres]
        rows = []
        for centre, others in zip(centres, around, strict=True):
            middle, low, high = (
                np.log(np.nan_to_num(curve).clip(1e-300, MOST_EXPECTED))
                for curve in (centre, np.fmin.reduce(others), np.fmax.reduce(others))
            )
            rows.append(np.exp(middle + shares * np.where(shares > 0, high - middle, middle - low).clip(0)))
    failures = np.maximum.accumulate(rows[0].clip(0, MOST_EXPECTED), axis=1) * (waits > 0)
    return Scenarios(waits, failures, rows[1], _law(fit, waits, failures[CENTRE]))


@dataclass(frozen=True, eq=False)
class Dispersed:
    """Binomial or negative binomial, with a ratio of variance to mean at each of the waits."""

    waits: Array
    ratios: Array

    def __call__(self, counts: Array, means: Array, wait: Array) -> Array:
        return dispersed(counts, means, np.interp(wait, self.waits, self.ratios))


@dataclass(frozen=True, eq=False)
class Simulated:
    """For a model of gaps whose hazard changes while it waits, or with each failure, for ever.

    A scenario that expects more than the fit does is the fit's own process, run for as long as it takes to expect that.
    """

    waits: Array
    means: Array
    none: Callable[[Array], Array]
    """The exact chance of no failure within a wait."""
    arrivals: Array
    """The log of the time of each coming failure in each run, in order, and lifted by _LOG_SPAN for each failure."""

    def __call__(self, counts: Array, means: Array, wait: Array) -> Array:
        own = np.interp(means, self.means, self.waits)
        k = np.minimum(counts, _MOST_FOLLOWED - 1).astype(int)
        later = 1 - (np.searchsorted(self.arrivals, np.log(own + 1e-300) + _LOG_SPAN * k) - k * _RUNS) / _RUNS
        none = self.none(own)
        followed = np.where(counts == 0, none, np.maximum(later, none))
        return np.where(counts < _MOST_FOLLOWED, followed, np.maximum(followed, scipy.special.pdtr(counts, means)))


def dispersed(counts: Num, means: Array, ratios: Array) -> Array:
    """The chance of at most so many, for a count with this mean and this ratio of variance to mean."""
    excess = np.where(np.abs(ratios - 1) < 1e-7, 1e-7, ratios - 1)
    size = np.maximum(means, 1e-300) / np.abs(excess)
    shape = np.where(excess > 0, size, size - counts)
    chance = np.where(excess > 0, 1 / (1 + excess.clip(0)), 1 + excess)
    return np.where(shape > 1e-9 * size, scipy.special.betainc(shape.clip(1e-300), counts + 1, chance), 1.0)


def _law(fit: Solution, waits: Array, means: Array) -> Law | None:
    """`means` are the failures that the fit expects within the waits."""
    model, none = fit.model, partial(_no_failure, fit)
    if isinstance(model, NHPP):
        return None
    if isinstance(model, GapModel) and model.total is None:
        return Simulated(waits, means, none, _arrivals(fit, model))
    # The ratio is the one that gives the model's own chance of no failure. For a fixed pool of faults it is exact.
    ratios = np.geomspace(1e-9, 1e3, 4000)
    with np.errstate(all="ignore"):
        hazards = -np.log(none(waits)) / means
    known = np.isfinite(hazards) & (means > 1e-9)
    found = np.interp(-hazards[known], -np.log(ratios) / (ratios - 1), ratios)
    return Dispersed(waits[known], found) if known.any() else None


def _no_failure(fit: Solution, wait: Array) -> Array:
    with np.errstate(all="ignore"):
        return np.asarray(np.nan_to_num(fit.model.reliability(wait, fit.point, fit.data), nan=1.0))


def _arrivals(fit: Solution, model: GapModel) -> Array:
    rng, shape, tail = np.random.default_rng(0), fit.point.shape, fit.data.to_times().tail
    coming = fit.data.n_failures + 1.0 + np.arange(_MOST_FOLLOWED)[:, None]
    with np.errstate(all="ignore"):
        exposures = rng.exponential(size=(_MOST_FOLLOWED, _RUNS)) * np.exp(-fit.point.log_level)
        exposures[0] += model.exposure(coming[0], tail, shape)
        times = np.nan_to_num(np.cumsum(model.wait_for(coming, exposures, shape), axis=0) - tail, nan=np.inf)
    return np.asarray(
        np.sort(np.log(times.clip(1e-300, 1e300))) + _LOG_SPAN * np.arange(_MOST_FOLLOWED)[:, None]
    ).ravel()
