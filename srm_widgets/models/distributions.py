"""Distributions of counts, as arrays of probabilities from 0. scipy.stats has them too, but takes seconds to import."""

import numpy as np
import scipy

from srm_widgets._numeric import Array, Num


def log_choose(n: Num, k: Num) -> Num:
    """ln C(n, k); −∞ where there is no such choice."""
    possible = (k >= 0) & (k <= n)
    k = np.where(possible, k, 0)
    return np.where(possible, -np.log1p(n) - scipy.special.betaln(n - k + 1, k + 1), -np.inf)


def binomial(n: int, chance: float) -> Array:
    k = np.arange(n + 1)
    result: Array = np.exp(log_choose(n, k) + scipy.special.xlogy(k, chance) + scipy.special.xlog1py(n - k, -chance))
    return result


def hypergeometric(good: int, bad: int, draws: int) -> Array:
    """The good ones among so many drawn without replacement."""
    k = np.arange(min(good, draws) + 1)
    result: Array = np.exp(log_choose(good, k) + log_choose(bad, draws - k) - log_choose(good + bad, draws))
    return result


def poisson_binomial(chances: Array) -> Array:
    """The successes of independent trials, each with its own chance. Halves are convolved; no subset is listed."""
    if len(chances) <= 1:
        return np.array([1 - chances[0], chances[0]]) if len(chances) else np.ones(1)
    return total(poisson_binomial(chances[: len(chances) // 2]), poisson_binomial(chances[len(chances) // 2 :]))


def total(one: Array, other: Array) -> Array:
    """The sum of two independent counts. Only the parts that have not underflowed to 0 are multiplied."""
    (a, b), (c, d) = (np.flatnonzero(side)[[0, -1]] for side in (one, other))
    result = np.zeros(len(one) + len(other) - 1)
    result[a + c : b + d + 1] = np.convolve(one[a : b + 1], other[c : d + 1])
    return result


def log_poisson(count: Num, mean: Num) -> Num:
    return scipy.special.xlogy(count, mean) - mean - scipy.special.gammaln(count + 1)
