"""Standard distributions on the real line, in logarithms that keep their digits far into both tails."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy

from srm_widgets._numeric import Num, log1mexp


class Standard(NamedTuple):
    """A distribution of z. Beyond `reach`, each tail is as good as exponential, which is a limit of the model."""

    log_pdf: Callable[[Num], Num]
    log_cdf: Callable[[Num], Num]
    log_sf: Callable[[Num], Num]
    reach: tuple[float, float]

    @property
    def location_box(self) -> tuple[float, float]:
        """The box of a Location axis that keeps the data's z within reach."""
        return -math.asinh(self.reach[1]), -math.asinh(self.reach[0])

    def mirrored(self) -> "Standard":
        """The distribution of −z."""
        return Standard(
            lambda z: self.log_pdf(-z),
            lambda z: self.log_sf(-z),
            lambda z: self.log_cdf(-z),
            (-self.reach[1], -self.reach[0]),
        )


def _softplus(z: Num) -> Num:
    return np.maximum(z, 0) + np.log1p(np.exp(-np.abs(z)))


NORMAL = Standard(
    lambda z: -0.5 * z * z - 0.5 * math.log(2 * math.pi),
    lambda z: scipy.special.log_ndtr(z),
    lambda z: scipy.special.log_ndtr(-z),
    (-300.0, 300.0),
)
LOGISTIC = Standard(
    lambda z: -np.abs(z) - 2 * np.log1p(np.exp(-np.abs(z))),
    lambda z: -_softplus(-z),
    lambda z: -_softplus(z),
    (-22.0, 22.0),
)
GUMBEL_MIN = Standard(
    lambda z: z - np.exp(z),
    lambda z: np.where(z < -40, z, log1mexp(-np.exp(z))),
    lambda z: -np.exp(z),
    (-22.0, 12.0),
)
GUMBEL_MAX = GUMBEL_MIN.mirrored()
