"""Equally likely courses of the future. In each, failures come as a Poisson process."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from srm_widgets._numeric import Array, Num
from srm_widgets.fitting.confidence_region import BAND_LEVEL
from srm_widgets.fitting.solution import Solution

WAITS = np.append(0.0, np.geomspace(1e-4, 100, 301))
"""Times after the record's end, in record lengths."""
DEVIATES = np.array([NormalDist().inv_cdf((k + 0.5) / 51) for k in range(51)])
"""From the most hopeful scenario to the least."""
CENTRE = len(DEVIATES) // 2
TRUSTED = 0.5
"""The longest horizon, in record lengths, at which the combined forecast has been scored."""
_MOST_EXPECTED = 1e15


@dataclass(frozen=True, eq=False)
class Scenarios:
    """A row for each scenario: the expected new `failures`, and the `intensity`, after each of the `waits`."""

    waits: Array
    failures: Array
    intensity: Array

    @classmethod
    def of_fit(cls, fit: Solution) -> "Scenarios":
        """The fit's own curve in the centre. The others are spread in logs so as to meet its 95% band."""
        waits, members = fit.data.end * WAITS, None if fit.origin else fit.plausible
        shares = DEVIATES[:, None] / NormalDist().inv_cdf((1 + BAND_LEVEL) / 2)
        with np.errstate(all="ignore"):
            centres = fit.model.ahead(waits, fit.point, fit.data)
            around = fit.model.ahead(waits, members, fit.data) if members else [centre[None] for centre in centres]
            rows = []
            for centre, others in zip(centres, around, strict=True):
                middle, low, high = (
                    np.log(np.nan_to_num(curve).clip(1e-300, _MOST_EXPECTED))
                    for curve in (centre, np.fmin.reduce(others), np.fmax.reduce(others))
                )
                rows.append(np.exp(middle + shares * np.where(shares > 0, high - middle, middle - low).clip(0)))
        failures = np.maximum.accumulate(rows[0].clip(0, _MOST_EXPECTED), axis=1)
        return cls(waits, failures * (waits > 0), rows[1])

    def expected(self, wait: Num) -> Array:
        """The expected new failures in each scenario, along a last axis. Past the last wait, the last rate goes on."""
        wait = np.asarray(wait, float)
        within = np.minimum(wait, self.waits[-1])
        k = np.searchsorted(self.waits, within).clip(1, len(self.waits) - 1)
        share = ((within - self.waits[k - 1]) / (self.waits[k] - self.waits[k - 1]))[..., None]
        inside = self.failures.T[k - 1] * (1 - share) + self.failures.T[k] * share
        total: Array = inside + (wait - within)[..., None] * self.intensity[:, -1]
        return total.clip(0, _MOST_EXPECTED)

    def first_below(self, curves: Array, level: float) -> Array:
        """For each row of curves over the waits, when it first comes down to the level; infinite if it never does."""
        below, rows = curves <= level, np.arange(len(curves))
        k = below.argmax(axis=1)
        with np.errstate(all="ignore"):
            before, after = np.log(curves[rows, k - 1] / level), np.log(np.maximum(curves[rows, k], 1e-300) / level)
            waits = self.waits[k - 1] + before / (before - after) * (self.waits[k] - self.waits[k - 1])
        return np.where(below[:, 0], 0.0, np.where(below.any(axis=1), waits, np.inf))


def integrated(rates: Array) -> Array:
    """Rates at WAITS, added up by trapezoids."""
    steps = (rates[..., 1:] + rates[..., :-1]) / 2 * np.diff(WAITS)
    return np.concatenate([np.zeros_like(rates[..., :1]), np.cumsum(steps, axis=-1)], axis=-1)
