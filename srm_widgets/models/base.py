"""What every growth model provides.

In each model one number, the level, multiplies the whole failure rate; the other parameters are its shape. The level
that maximises the likelihood is known in closed form, so the optimiser searches the shape alone. The level is held
as a logarithm because it passes the largest float near the limits of some families.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal, NamedTuple, TypeAlias

import numpy as np

from srm_widgets._numeric import Array, Num
from srm_widgets._text import one_unit, units, unknown
from srm_widgets.data.record import Record
from srm_widgets.models.axes import BY_KIND, Axis, Known

Kind = Literal["count", "rate", "intensity", "time", "shape", "share"]

Terms: TypeAlias = Callable[[Known], tuple[Array, Array]]
"""Maps a column of shapes to (fit, exposure), with which the log-likelihood of n failures is
fit + n·u − exp(u), where u = log_level + exposure."""

REGISTRY: dict[str, "Model"] = {}
"""Every model that has been defined, by name, in order of definition."""


@dataclass(frozen=True)
class Parameter:
    """A model's parameter: its name in code, its name in words, and its kind, which sets its unit and scale.

    The kinds are "count" (of failures), "rate" (per unit of time), "intensity" (failures per unit of time), "time",
    "shape" (a positive pure number) and "share" (up to 1). With a `default`, it is an input and is never estimated.
    """

    name: str
    label: str
    kind: Kind = "shape"
    default: float | None = field(default=None, kw_only=True)
    _axis: Axis | None = field(default=None, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        if self.kind not in BY_KIND:
            raise ValueError(unknown("kind of parameter", self.kind, BY_KIND))

    @property
    def axis(self) -> Axis:
        return self._axis or BY_KIND[self.kind]

    def unit(self, time_unit: str | None) -> str:
        """The parameter's unit on a record with this unit of time; empty for a pure number."""
        per = f"per {one_unit(time_unit)}"
        return {"rate": per, "intensity": per, "time": units(time_unit)}.get(self.kind, "")


class Point(NamedTuple):
    """One member of a family, or a column of members."""

    log_level: Num
    shape: Known


class Model(ABC):
    """A family of reliability growth curves. Defining a subclass with a `name` makes it available everywhere."""

    name: ClassVar[str]
    parameters: ClassVar[tuple[Parameter, ...]]
    title: ClassVar[str]
    family: ClassVar[str] = "Your own models"
    equation: ClassVar[str] = ""
    """LaTeX, without dollar signs."""
    assumptions: ClassVar[str] = ""
    source: ClassVar[str] = ""

    takes_counts: ClassVar[bool] = True
    level_scales_mean: ClassVar[bool] = False
    """Whether the expected failures are in proportion to the level, which gives least squares a closed form too."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "name" not in vars(cls):
            return
        if not getattr(cls, "parameters", None):
            raise TypeError(f"The model {cls.name!r} needs `parameters`, a tuple of srm.Parameter.")
        if cls.name in REGISTRY and _bundled(type(REGISTRY[cls.name])) and not _bundled(cls):
            raise ValueError(f"A bundled model is already called {cls.name!r}. Give yours another name.")
        if "title" not in vars(cls):
            cls.title = cls.name.replace("_", " ").capitalize()
        if "family" not in vars(cls) and not _bundled(cls):
            cls.family = Model.family
        REGISTRY[cls.name] = cls()

    def __repr__(self) -> str:
        return f"<Model {self.name}({', '.join(parameter.name for parameter in self.parameters)})>"

    def refusal(self, data: Record) -> str | None:
        """Why the model cannot take this record, if it cannot."""
        if data.kind == "counts" and not self.takes_counts:
            return f"{self.title} models the time between one failure and the next, and these data are counts."
        return None

    def singular_at_zero(self) -> bool:
        """Whether the intensity at time 0 is zero or infinite, so that a failure there has no likelihood."""
        return False

    # From parameters to level and shape, and back.

    @property
    def level(self) -> str:
        """The name of the parameter that is the level."""
        return self.parameters[0].name

    @property
    def total(self) -> str | None:
        """The name of the parameter that counts all faults, if there is one."""
        return next((parameter.name for parameter in self.parameters if parameter.kind == "count"), None)

    def shape_axes(self) -> dict[str, Axis]:
        """The shape's parameters, in an order in which each axis leans only on earlier ones."""
        in_order = sorted(self.parameters, key=lambda parameter: parameter.axis.leans)
        return {parameter.name: parameter.axis for parameter in in_order if parameter.name != self.level}

    def held_shape(self, fixed: Mapping[str, float]) -> dict[str, float]:
        """The part of the shape that these fixed parameters settle."""
        return {name: value for name, value in fixed.items() if name != self.level}

    def held_level(self, fixed: Mapping[str, float], shape: Known) -> Num | None:
        """The log of the level, if these fixed parameters settle it."""
        return np.log(fixed[self.level]) if self.level in fixed else None

    def values(self, point: Point) -> dict[str, Num]:
        """The parameters by name."""
        return {self.level: np.exp(point.log_level), **point.shape}

    def limit_name(self, runaways: Mapping[str, int]) -> str | None:
        """A sentence on the limit at which these parameters run down (−1) or up (+1), if it has its own meaning."""
        return None

    # The mathematics. Times run along the last axis, and a point's columns along the first.

    @abstractmethod
    def terms(self, data: Record, most: int | None) -> Terms:
        """The likelihood of the record, or of a summary of it in about `most` numbers."""

    @abstractmethod
    def mean(self, t: Num, point: Point) -> Num:
        """Expected failures by time t."""

    @abstractmethod
    def intensity(self, t: Num, point: Point) -> Num:
        """The slope of `mean`."""

    @abstractmethod
    def remaining(self, t: Num, point: Point) -> Num:
        """Expected faults left at time t; infinite if the model has no total."""

    @abstractmethod
    def ahead(self, wait: Num, point: Point, data: Record) -> tuple[Num, Num]:
        """Given the record, the expected new failures, and the intensity, `wait` after its end."""

    @abstractmethod
    def reliability(self, mission: Num, point: Point, data: Record) -> Num:
        """Given the record, the chance of no failure in the mission that follows it."""

    @abstractmethod
    def mttf(self, point: Point, data: Record) -> Num:
        """The mean time to failure at the record's end."""

    def faults_left(self, point: Point, data: Record) -> Num:
        """Given the record, the expected faults left at its end."""
        return self.remaining(data.end, point)


def _bundled(model: type[Model]) -> bool:
    return model.__module__.startswith("srm_widgets.")
