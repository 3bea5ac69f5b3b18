"""The range and scale of a parameter's slider."""

import math
from dataclasses import dataclass, replace

import numpy as np

from srm_widgets._numeric import Num
from srm_widgets.fitting.solution import Solution
from srm_widgets.models.axes import Axis, Known, Size
from srm_widgets.models.base import Parameter


@dataclass(frozen=True)
class Reach:
    """A stretch of a parameter's axis. Shares run from 0 at its low end to 1 at its high end."""

    axis: Axis
    size: Size
    known: Known
    low: float
    high: float

    @classmethod
    def around(cls, best: Solution, parameter: Parameter) -> "Reach":
        """Centred on the best fit or, for a parameter that ran to a limit, on where ordinary fits lie."""
        size, axis = best.problem.size, parameter.axis
        loose = best.unset | best.runaways.keys()
        known: dict[str, Num] = {name: value for name, value in best.params.items() if name not in loose}
        for name, other in best.model.shape_axes().items():
            known.setdefault(name, other.value(0.0, size, known))
        reach = cls(axis, size, known, *axis.usual)
        if parameter.name in loose or not math.isfinite(centre := reach._position(best.params[parameter.name])):
            return reach
        low, high = axis.box if axis.box[0] <= centre <= axis.box[1] else (-math.inf, math.inf)
        return replace(reach, low=max(centre - axis.span, low), high=min(centre + axis.span, high))

    def including(self, value: float) -> "Reach":
        """Stretched, if need be, to take in the value."""
        x = self._position(value)
        return replace(self, low=min(self.low, x), high=max(self.high, x)) if math.isfinite(x) else self

    def value(self, share: float) -> float:
        with np.errstate(all="ignore"):
            return float(self.axis.value(self.low + share * (self.high - self.low), self.size, self.known))

    def share(self, value: float) -> float:
        """A value beyond the reach is put at its nearer end."""
        x = self._position(value)
        if math.isnan(x):
            return float(value > self.value(0.5))
        return min(max((x - self.low) / (self.high - self.low), 0.0), 1.0)

    def _position(self, value: float) -> float:
        with np.errstate(all="ignore"):
            return float(self.axis.position(np.float64(value), self.size, self.known))
