"""Equally likely paths of the future failure rate, drawn from the regimes in proportion to their weights.

Times are in record lengths. Arrays have an axis of waits and then one of paths; the learning script puts an axis of
records before them.
"""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from srm_widgets._numeric import Array, product
from srm_widgets.model_free import regimes
from srm_widgets.model_free.constants import Constants
from srm_widgets.model_free.regimes import SCATTER, SHAPE, WANDER, Evidence

_LOWEST, _HIGHEST = -60.0, 40.0
_TERMS = np.arange(5)[:, None]
_SHORTEST_BURST = 0.5
"""In periods. Within a shorter time, a burst is simply a higher rate."""


class Paths(NamedTuple):
    log_rates: Array
    scatter: Array
    """For each path, that of its regime."""
    burst_deviates: Array
    """For each path, a normal deviate that says how the bursts fall."""

    def with_bursts(self, failures: Array, waits: Array) -> Array:
        """The failures that the rates add up to by each wait, with the scatter that bursts add."""
        # Log-normal factors exp(σz − σ²/2), worked out in one array as exp((z² − (σ − z)²)/2).
        work = np.divide(self.scatter, regimes.PERIODS * waits[..., None] + _SHORTEST_BURST, dtype=np.float32)
        np.sqrt(np.log1p(work, out=work), out=work)
        work -= (z := self.burst_deviates.astype(np.float32))
        np.subtract(z**2, np.square(work, out=work), out=work)
        work /= 2
        return np.asarray(np.multiply(failures, np.exp(work, out=work), out=work))


def burst_factors(scatter: Array, deviates: Array, span: float) -> Array:
    """The factors that `Paths.with_bursts` puts on the failures in one span of time."""
    variance = np.log1p(scatter / (regimes.PERIODS * span + _SHORTEST_BURST))
    return np.asarray(np.exp(np.sqrt(variance) * deviates - variance / 2))


def deviates(count: int, first: int = 1) -> Array:
    """Rows of normal deviates in which any run of neighbours is well spread, so that nothing is left to a seed."""
    shares = np.sqrt([[2], [3], [5], [7], [11], [13], [17]]) * np.arange(first, first + count) % 1
    return np.array([NormalDist().inv_cdf((rank + 0.5) / count) for rank in range(count)])[shares.argsort().argsort()]


def weights(known: Evidence, constants: Constants) -> Array:
    """Each regime's chance of being the one that holds."""
    shapes = np.array([constants.no_trend, 0, constants.slow_decline, *[constants.peak] * 3])
    prior = shapes[SHAPE] + constants.wandering * (WANDER == 2) + constants.bursts * (SCATTER == 2)
    odds = np.exp(constants.sharpness * known.log_likelihood + prior)
    return np.asarray(odds / odds.sum(axis=-1, keepdims=True))


def draw(known: Evidence, waits: Array, constants: Constants, z: Array) -> Paths:
    """A path for each column of the deviates z."""
    chances, count = weights(known, constants), z.shape[-1]
    shares = np.diff(np.rint(count * chances.cumsum(axis=-1)).astype(int), prepend=0)
    drawn = np.repeat(np.arange(shares.size), shares.ravel()).reshape(*shares.shape[:-1], 1, count)
    regime = drawn % len(SHAPE)
    states = known.state.reshape(-1, 4)[drawn]
    states += np.einsum("...ij,j...->...i", known.cholesky.reshape(-1, 4, 4)[drawn], z[:4])
    level, wander, *slopes = np.moveaxis(states, -1, 0)
    rough = np.array([each**2 / (each**2 + 1) for each in regimes.WANDERS], np.float32)[WANDER[regime]]
    few = 10 / (known.failures[..., None, None] + 10)
    spread = np.sqrt(constants.spread**2 + constants.spread_if_few**2 * few)
    settled = (waits / (waits + constants.settling))[..., None]

    # The arrays of waits by paths are large, so they are few, in single precision, and changed in place. On a
    # Dask worker each new one must be fetched from the system, page by page.
    coefficients = sum(slope * (regimes.CURVES[regime, k] == _TERMS) for k, slope in enumerate(slopes))
    log_rates = product(regimes.curves(1 + waits), coefficients, np.float32)
    rising = log_rates > 0
    np.multiply(log_rates, 1 - settled, out=log_rates, where=rising)
    np.divide(log_rates, 1 + constants.rise_damping * rough, out=log_rates, where=rising)
    in_time = np.concatenate([np.ones_like(settled), settled, np.sqrt(settled)], axis=-1)
    changes = [level, -constants.reversion * wander - constants.drift * rough, spread * z[4]]
    log_rates += product(in_time, np.concatenate(changes, axis=-2), np.float32)
    log_rates.clip(_LOWEST, _HIGHEST, out=log_rates)
    return Paths(log_rates, np.array(regimes.SCATTERS, np.float32)[SCATTER[regime]], z[5])
