"""Equally likely courses of the future, from the most hopeful to the least. Every answer is read from them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeAlias

import numpy as np
import scipy

from srm_widgets._numeric import Array, Num, product
from srm_widgets.model_free.paths import Paths

COUNT = 51
CENTRE = COUNT // 2
RANGE = [2, COUNT - 3]
"""The scenarios at the ends of the 90% range."""
PATH_COUNT = 16 * COUNT
PATH_WAITS = np.append(0.0, np.geomspace(0.002, 100, 80))
"""Times after the record's end, in record lengths."""
LEVELS = np.array([0.05, 0.5, 0.95])
TRUSTED = 0.5
"""The longest horizon, in record lengths, at which the forecast has been scored on records of every kind."""
_BLOCKS = np.array_split(np.arange(len(PATH_WAITS)), 6)
"""So many waits at a time make arrays that are small enough for their memory to be used again."""
MOST_EXPECTED = 1e15
Law: TypeAlias = Callable[[Array, Array, Array], Array]
"""Takes counts, the scenarios' means and a wait, and gives the chance of at most so many failures within the wait."""


@dataclass(frozen=True, eq=False)
class Scenarios:
    """A row for each scenario: the expected new `failures`, and the `intensity`, after each of the `waits`."""

    waits: Array
    failures: Array
    intensity: Array
    law: Law | None = None
    """How the failures scatter about their means, if not as a Poisson count does."""

    @classmethod
    def of_paths(cls, paths: Paths, end: float) -> "Scenarios":
        """At each wait the paths are put in order, and each scenario is the mean of its share of them.
        The paths are used up."""

        def ranked(values: Array) -> Array:
            values.sort()
            return np.asarray(values.reshape(len(values), COUNT, -1).mean(axis=-1, dtype=float).T)

        rates = np.exp(paths.log_rates, out=paths.log_rates)
        blocks = (paths.with_bursts(product(_ADDING_UP[rows], rates, np.float32), PATH_WAITS[rows]) for rows in _BLOCKS)
        failures = np.hstack(list(map(ranked, blocks)))
        return cls(end * PATH_WAITS, np.maximum.accumulate(failures, axis=1), ranked(rates) / end)

    def with_growth(self, share: float) -> "Scenarios":
        """With the central scenario, and those above it, making only this share of their fall below the present rate.

        The share is of the fall in the rate's logarithm.
        """
        intensity, now = self.intensity.copy(), self.intensity[CENTRE, 0]
        intensity[CENTRE:] = np.maximum(intensity[CENTRE:], now * (intensity[CENTRE:] / now).clip(0, 1) ** share)
        more = integrated(intensity - self.intensity, self.waits)
        return replace(self, intensity=intensity, failures=self.failures + more)

    def expected(self, wait: Num) -> Array:
        """The expected new failures in each scenario, along a last axis. Past the last wait, the last rate goes on."""
        wait = np.asarray(wait, float)
        within = np.minimum(wait, self.waits[-1])
        k = np.searchsorted(self.waits, within).clip(1, len(self.waits) - 1)
        share = ((within - self.waits[k - 1]) / (self.waits[k] - self.waits[k - 1]))[..., None]
        inside = self.failures.T[k - 1] * (1 - share) + self.failures.T[k] * share
        total: Array = inside + (wait - within)[..., None] * self.intensity[:, -1]
        return total.clip(0, MOST_EXPECTED)

    def at_most(self, wait: Num) -> Callable[[Num], Array]:
        """Gives, for counts, each scenario's chance of at most so many new failures within the wait."""
        return partial(self._at_most, self.expected(wait), np.asarray(wait, float)[..., None])

    def _at_most(self, means: Array, waits: Array, counts: Num) -> Array:
        counts = np.asarray(counts, float)[..., None]
        return np.asarray(self.law(counts, means, waits) if self.law else scipy.special.pdtr(counts, means))

    def quantiles(self, wait: Num, levels: Array) -> Array:
        """Of the new failures. The waits and the levels broadcast."""
        return count_quantiles(self.at_most(wait), self.expected(wait), levels)


def count_quantiles(at_most: Callable[[Array], Array], means: Array, levels: Array) -> Array:
    """Quantiles of an even mixture of counts, whose scenarios lie along the last axis."""
    low = np.full(np.broadcast(means[..., 0], levels).shape, -1.0)
    high = low + np.ceil(np.minimum(means.max(axis=-1), 4 * np.median(means, axis=-1)) + 8)
    while (short := (at_most(high).mean(axis=-1) < levels) & (high < 10 * MOST_EXPECTED)).any():
        low, high = np.where(short, high, low), np.where(short, 4 * high, high)
    while (high - low > np.maximum(1, 1e-15 * high)).any():
        middle = np.ceil((low + high) / 2)
        short = at_most(middle).mean(axis=-1) < levels
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return np.asarray(high, np.int64)


def along(values: Array, waits: Array) -> Array:
    """Each path's values at these waits, from a row for each of PATH_WAITS. Past the last, their last slope goes on."""
    k = np.searchsorted(PATH_WAITS, waits).clip(1, len(PATH_WAITS) - 1)
    share = ((waits - PATH_WAITS[k - 1]) / (PATH_WAITS[k] - PATH_WAITS[k - 1]))[:, None]
    return np.asarray(values[k - 1] * (1 - share) + values[k] * share)


def first_below(curves: Array, waits: Array, level: float) -> Array:
    """For each row of curves over the waits, when it first comes down to the level; infinite if it never does."""
    below, rows = curves <= level, np.arange(len(curves))
    k = below.argmax(axis=1)
    with np.errstate(all="ignore"):
        before, after = np.log(curves[rows, k - 1] / level), np.log(np.maximum(curves[rows, k], 1e-300) / level)
        crossings = waits[k - 1] + before / (before - after) * (waits[k] - waits[k - 1])
    return np.where(below[:, 0], 0.0, np.where(below.any(axis=1), crossings, np.inf))


def integrated(rates: Array, waits: Array) -> Array:
    """Rates at the waits, added up by trapezoids."""
    steps = (rates[..., 1:] + rates[..., :-1]) / 2 * np.diff(waits)
    return np.concatenate([np.zeros_like(rates[..., :1]), np.cumsum(steps, axis=-1)], axis=-1)


_ADDING_UP = integrated(np.eye(len(PATH_WAITS)), PATH_WAITS).T
"""`integrated` as a matrix."""
