"""How a parameter maps onto a unit-free coordinate, shared by the optimiser, the intervals and the sliders.

Coordinates are measured against the record's own size, so no result depends on the unit of time. An axis may also
lean on parameters that are already `known`; models use that to straighten the ridges of their likelihood.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, TypeAlias

import numpy as np

from srm_widgets._numeric import Num

Known: TypeAlias = Mapping[str, Num]


class Size(NamedTuple):
    """A record's number of failures (at least 1), the mean time at which they came, and its number of rows."""

    failures: int
    time: float
    rows: int


@dataclass(frozen=True, kw_only=True)
class Axis(ABC):
    """A rising map from coordinate to value."""

    box: tuple[float, float] = (-18.0, 18.0)
    """The optimiser stays inside. A best fit on its boundary is a limit of the family."""
    usual: tuple[float, float] = (-4.0, 4.0)
    """Where ordinary fits lie: the range of the first scan."""
    span: float = math.log(10)
    """How far a slider reaches on each side of the best fit."""
    scanned: bool = True
    """If not, the search starts at coordinate 0, which spares a model with many such axes a vast first scan."""
    limits: tuple[int, ...] = (-1, 1)
    """The ends of the box, low (−1) and high (+1), from which the search also starts."""
    leans: ClassVar[bool] = False
    """Whether the axis needs a parameter that is listed after its own."""

    @abstractmethod
    def value(self, x: Num, size: Size, known: Known) -> Num:
        """The parameter's value at coordinate x."""

    @abstractmethod
    def position(self, value: Num, size: Size, known: Known) -> Num:
        """The inverse of `value`."""

    def bounds(self, size: Size, known: Known) -> tuple[float, float]:
        """The infimum and supremum of the allowed values."""
        return 0.0, math.inf

    def refusal(self, value: float, size: Size, known: Known) -> str | None:
        """The rule that the value breaks, if any."""
        low, high = self.bounds(size, known)
        if low < value < high:
            return None
        return f"greater than {low:.6g}" if high == math.inf else f"between {low:.6g} and {high:.6g}, exclusive"


@dataclass(frozen=True)
class Positive(Axis):
    """A logarithmic axis whose coordinate is 0 at the `typical` value."""

    typical: Callable[[Size, Known], Num]
    takes_zero: bool = False

    def value(self, x: Num, size: Size, known: Known) -> Num:
        return self.bounds(size, known)[0] + np.exp(x) * self.typical(size, known)

    def position(self, value: Num, size: Size, known: Known) -> Num:
        return np.log((value - self.bounds(size, known)[0]) / self.typical(size, known))

    def refusal(self, value: float, size: Size, known: Known) -> str | None:
        if self.takes_zero:
            return None if value >= 0 else "0 or more"
        return super().refusal(value, size, known)


@dataclass(frozen=True)
class Real(Axis):
    """Any real number, on a linear axis whose coordinate counts `step`s."""

    step: float = 1.0

    def value(self, x: Num, size: Size, known: Known) -> Num:
        return x * self.step

    def position(self, value: Num, size: Size, known: Known) -> Num:
        return value / self.step

    def bounds(self, size: Size, known: Known) -> tuple[float, float]:
        return -math.inf, math.inf


@dataclass(frozen=True)
class Chance(Axis):
    """A probability per interval. At coordinate 0, the whole record leaves 1/e of the faults unfound."""

    takes_one: bool = False

    def value(self, x: Num, size: Size, known: Known) -> Num:
        return np.minimum(-np.expm1(-np.exp(x) / size.rows), 1 - 1e-15)

    def position(self, value: Num, size: Size, known: Known) -> Num:
        return np.log(-np.log1p(-value) * size.rows)

    def bounds(self, size: Size, known: Known) -> tuple[float, float]:
        return 0.0, 1.0

    def refusal(self, value: float, size: Size, known: Known) -> str | None:
        return None if self.takes_one and value == 1 else super().refusal(value, size, known)


@dataclass(frozen=True)
class Factor(Axis):
    """A factor just below 1, measured by what it amounts to when applied so many `times`."""

    times: Callable[[Size], float]
    takes_zero: bool = False

    def value(self, x: Num, size: Size, known: Known) -> Num:
        return np.exp(-np.exp(-x) / self.times(size))

    def position(self, value: Num, size: Size, known: Known) -> Num:
        return -np.log(-np.log(value) * self.times(size))

    def bounds(self, size: Size, known: Known) -> tuple[float, float]:
        return 0.0, 1.0

    def refusal(self, value: float, size: Size, known: Known) -> str | None:
        return None if self.takes_zero and value == 0 else super().refusal(value, size, known)


@dataclass(frozen=True)
class Location(Axis):
    """Any real number, counted in spreads from a centre: linear nearby, logarithmic far away."""

    leans = True
    centre: Callable[[Size], float]
    spread: Callable[[Size, Known], Num]

    def value(self, x: Num, size: Size, known: Known) -> Num:
        return self.centre(size) + np.sinh(x) * self.spread(size, known)

    def position(self, value: Num, size: Size, known: Known) -> Num:
        return np.arcsinh((value - self.centre(size)) / self.spread(size, known))

    def bounds(self, size: Size, known: Known) -> tuple[float, float]:
        return -math.inf, math.inf


@dataclass(frozen=True)
class Share(Axis):
    """A number above 0 and up to 1, on a linear axis."""

    def value(self, x: Num, size: Size, known: Known) -> Num:
        return x

    def position(self, value: Num, size: Size, known: Known) -> Num:
        return value

    def bounds(self, size: Size, known: Known) -> tuple[float, float]:
        return 0.0, 1.0

    def refusal(self, value: float, size: Size, known: Known) -> str | None:
        return None if 0 < value <= 1 else "greater than 0 and at most 1"


@dataclass(frozen=True)
class FromZero(Axis):
    """A number from 0 to below `ceiling`: linear up to the `typical` value, logarithmic beyond."""

    typical: Callable[[Size], float]
    ceiling: float = math.inf

    def value(self, x: Num, size: Size, known: Known) -> Num:
        return np.sinh(x) * self.typical(size)

    def position(self, value: Num, size: Size, known: Known) -> Num:
        return np.arcsinh(value / self.typical(size))

    def bounds(self, size: Size, known: Known) -> tuple[float, float]:
        return 0.0, self.ceiling

    def refusal(self, value: float, size: Size, known: Known) -> str | None:
        if 0 <= value < self.ceiling:
            return None
        return "0 or more" if self.ceiling == math.inf else f"from 0 to below {self.ceiling:.6g}"


def through_zero(axis: Positive) -> Axis:
    """For a parameter of this axis's usual size that may also be 0 or negative."""
    return Location(lambda size: 0.0, axis.typical, box=(-9.0, 9.0), usual=(-3.0, 3.0), span=1.0)


def from_zero(highest: float, ceiling: float = math.inf) -> Axis:
    """For an input whose slider runs from 0 to `highest`, almost evenly."""
    ends = (0.0, math.asinh(0.1))
    return FromZero(lambda size: 10 * highest, ceiling, box=ends, usual=ends)


# The axis of each kind of parameter that does not bring its own.
BY_KIND: dict[str, Axis] = {
    "count": Positive(lambda size, known: size.failures, usual=(-1.0, 4.0), span=math.log(3)),
    "rate": Positive(lambda size, known: 1 / size.time, usual=(-5.0, 3.0)),
    "intensity": Positive(lambda size, known: size.failures / size.time),
    "time": Positive(lambda size, known: size.time),
    "shape": Positive(lambda size, known: 1.0, box=(-9.0, 9.0), usual=(-2.0, 3.0), span=math.log(3)),
    "share": Share(box=(0.01, 1.0), usual=(0.01, 1.0), span=1.0),
}
