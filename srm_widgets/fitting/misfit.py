"""How far a record strays from a fitted curve: by scatter around it, or because the curve has the wrong shape."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy

from srm_widgets._numeric import Array, steps
from srm_widgets.data import clock
from srm_widgets.data.records import FailureCounts, Record

_MOST_CELLS, _FAILURES_PER_CELL = 24, 4
_BURSTY, _BURSTY_CHANCE = 2.0, 0.01
"""Scatter is worth a word once it doubles the variance, and chance would do that less often than this."""
_RECENT = (0.1, 0.25, 0.5)
"""The last stretches of the record that are checked, as shares of its length."""
_RECENT_DEVIATES, _RECENT_RATIO = 2.6, 1.5
_GAP_DEVIATES, _GAP_SHARE = 1.1, 0.1
"""A miss must be both beyond the scatter, and large enough to matter."""


class Stretch(NamedTuple):
    """The failures seen, and those that the curve expects, in a part of the record."""

    start: float
    stop: float
    seen: int
    expected: float


class Misfit(NamedTuple):
    dispersion: float
    """The variance of the counts around the curve, as a multiple of a Poisson process's; at least 1."""
    bursty: bool
    """Whether that is clearly above 1."""
    miss: Stretch | None
    """Where the curve is too far from the data for scatter to explain it: in a last stretch, or else in a first."""

    @property
    def widening(self) -> float:
        """The dispersion for which ranges should allow."""
        return self.dispersion if self.bursty else 1.0


def misfit(data: Record, mean: Callable[[Array], Array], best: Misfit | None = None) -> Misfit:
    """Sets a record's failures against a curve. A curve that was set by hand is allowed only the scatter that
    the record has around the `best` one, since a bad miss would pass for scatter."""
    edges, starts = _edges(data), np.array([clock.cut_before(data, (1 - share) * data.end) for share in _RECENT])
    times, cells = np.concatenate([edges, starts, [data.end]]), len(edges)
    totals, curve = clock.seen_by(data, times), np.minimum(np.nan_to_num(mean(times)), 1e300)
    seen, expected = totals[:cells], curve[:cells]
    dispersion, bursty = best[:2] if best else _scatter(steps(seen), steps(expected))
    if recent := _recent_miss(data, starts, totals[cells:-1], curve[-1] - curve[cells:-1], dispersion):
        return Misfit(dispersion, bursty, recent)
    k = np.abs(seen - expected).argmax()
    allowed = max(_GAP_DEVIATES * math.sqrt(dispersion * seen[-1]), _GAP_SHARE * seen[-1])
    overall = Stretch(0.0, edges[k], int(seen[k]), expected[k]) if abs(seen[k] - expected[k]) > allowed else None
    return Misfit(dispersion, bursty, overall)


def _edges(data: Record) -> Array:
    """The ends of cells that share out time and failures alike, so that none is very long or very full."""
    count = int(np.clip(data.n_failures // _FAILURES_PER_CELL, 4, _MOST_CELLS))
    times = data.ends if isinstance(data, FailureCounts) else data.end * np.linspace(0, 1, 401)[1:] ** 2
    progress = (times / data.end + clock.seen_by(data, times) / data.n_failures) / 2
    return np.unique(times[np.searchsorted(progress, np.arange(1, count + 1) / count - 1e-9)])


def _scatter(seen: Array, expected: Array) -> tuple[float, bool]:
    """From the changes between neighbouring residuals, in which a smooth error of shape nearly cancels."""
    residuals = 2 * (np.sqrt(seen + 3 / 8) - np.sqrt(np.maximum(expected, 0) + 3 / 8))  # Anscombe's: of variance 1.
    if len(residuals) < 2:
        return 1.0, False
    dispersion = max(float(np.mean(np.diff(residuals) ** 2) / 2), 1.0)
    freedom = 2 / 3 * (len(residuals) - 1)  # Neighbouring changes share a residual.
    return dispersion, bool(
        dispersion > _BURSTY and scipy.special.chdtrc(freedom, freedom * dispersion) < _BURSTY_CHANCE
    )


def _recent_miss(data: Record, starts: Array, before: Array, expected: Array, dispersion: float) -> Stretch | None:
    seen, expected = data.n_failures - before, np.maximum(expected, 1e-9)
    deviances = 2 * (scipy.special.xlogy(seen, seen / expected) - seen + expected)
    far = np.maximum(seen, expected) > _RECENT_RATIO * np.minimum(seen, expected)
    if not len(missed := np.flatnonzero(far & (deviances > _RECENT_DEVIATES**2 * dispersion))):
        return None
    k = missed[deviances[missed].argmax()]
    return Stretch(starts[k], data.end, int(seen[k]), expected[k])
