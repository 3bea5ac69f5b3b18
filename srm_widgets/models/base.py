"""What every growth model provides.

In each model one number, the level, multiplies the whole failure rate; the other parameters are its shape. The level
that maximises the likelihood is known in closed form, so the optimiser searches the shape alone. The level is held
as a logarithm because it passes the largest float near the limits of some families.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal, NamedTuple, Self, TypeAlias

import numpy as np

from srm_widgets._numeric import Array, Num
from srm_widgets._text import one_unit, units, unknown
from srm_widgets.data.base import MOST_ROWS
from srm_widgets.data.records import FailureTimes, Record
from srm_widgets.models.axes import BY_KIND, Axis, Known, Positive, Size, through_zero
from srm_widgets.models.symbols import symbol

Kind = Literal["count", "rate", "intensity", "time", "shape", "share"]

Terms: TypeAlias = Callable[[Known], tuple[Array, Array]]
"""Maps a column of shapes to (fit, exposure), with which the log-likelihood of n failures is
fit + n·u − exp(u), where u = log_level + exposure."""

REGISTRY: dict[str, Model] = {}
"""Every model that has been defined, by name, in order of definition."""


class ModelError(ValueError):
    """A mistake in the formulas of a user's own model."""


@dataclass(frozen=True)
class Parameter:
    """One parameter of a model.

    Parameters
    ----------
    name : str
        Its name in code, such as "b".
    label : str
        Its name in words, such as "Detection rate".
    kind : str
        What it measures, which gives it a unit and a slider: "count" (of failures), "rate"
        (per unit of time), "intensity" (failures per unit of time), "time", "shape" (a pure
        number) or "share" (up to 1).
    default : float, optional
        With a default, the parameter is an input, and is never estimated.
    signed : bool
        Whether it may be 0 or negative. Otherwise it is above 0.
    """

    name: str
    label: str
    kind: Kind = "shape"
    default: float | None = field(default=None, kw_only=True)
    signed: bool = field(default=False, kw_only=True)
    _axis: Axis | None = field(default=None, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        if self.kind not in BY_KIND:
            raise ValueError(unknown("kind of parameter", self.kind, BY_KIND))
        if self.signed and self.kind == "share":
            raise ValueError(f"A share lies between 0 and 1, so {self.name} cannot be signed. Make its kind 'shape'.")

    @property
    def axis(self) -> Axis:
        axis = self._axis or BY_KIND[self.kind]
        return through_zero(axis) if self.signed and isinstance(axis, Positive) else axis

    @property
    def called(self) -> str:
        """As people read it: "Initial intensity (λ₀)"."""
        return f"{self.label} ({symbol(self.name).partition('(')[0]})"

    def unit(self, time_unit: str | None) -> str:
        """Give the parameter's unit.

        Parameters
        ----------
        time_unit : str or None
            The record's unit of time.

        Returns
        -------
        str
            It is empty for a pure number.
        """
        per = f"per {one_unit(time_unit)}"
        return {"rate": per, "intensity": per, "time": units(time_unit)}.get(self.kind, "")


class Point(NamedTuple):
    """One member of a family, or a column of members."""

    log_level: Num
    shape: Known


class Model(ABC):
    """A family of reliability growth curves. To write one of your own, subclass `srm.NHPP`.

    Only these attributes are public. Defining a subclass with a `name` makes it available
    everywhere.

    Attributes
    ----------
    name, title : str
        Its name in code, and in words.
    parameters : tuple of Parameter
        Its parameters and inputs.
    equation, assumptions, source : str
        Its equation in LaTeX, what it assumes, and where it was published.
    """

    name: ClassVar[str]
    parameters: tuple[Parameter, ...]
    title: str
    family: ClassVar[str] = "Your own models"
    equation: ClassVar[str] = ""
    """LaTeX, without dollar signs."""
    assumptions: ClassVar[str] = ""
    source: ClassVar[str] = ""

    given: Record | None = None
    """The whole record, once `on` has been called, for a model that is fitted to a part of it."""

    chosen: tuple[str, ...] | None = None
    """For a model of effort, the covariates that were asked for; None for all that a record has."""
    covariates: tuple[str, ...] = ()
    """The covariates that it uses, once `on` has been called."""

    break_name: ClassVar[str | None] = None
    """A parameter in which the likelihood is not smooth, so that each of `breaks` is tried in turn."""
    takes_times: ClassVar[bool] = True
    takes_counts: ClassVar[bool] = True
    methods: ClassVar[tuple[str, ...]] = ("ml", "ls")
    """The first is the default."""
    ranked_by_default: ClassVar[bool] = True
    summarises: ClassVar[bool] = True
    """Whether `terms` can stand a short summary in for a long record."""
    rugged: ClassVar[bool] = False
    """Whether its fits are known to have several local optima."""
    favoured_limit: ClassVar[tuple[str, int] | None] = None
    """A parameter and a direction: the limit to report where several fit equally well."""
    predicts: ClassVar[str] = "median gaps"
    """What `predicted_gap` gives."""
    scatter: ClassVar[Literal["poisson", "less", "more"]] = "poisson"
    """How its own records scatter around `mean`, beside a Poisson process's."""
    leaves_faults: ClassVar[bool] = False
    """Whether it is one of its assumptions that some faults are never found."""
    level_scales_mean: ClassVar[bool] = False
    """Whether the expected failures are in proportion to the level, which gives least squares a closed form too."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "name" not in vars(cls):
            return
        if not getattr(cls, "parameters", None):
            raise TypeError(f"The model {cls.name!r} needs `parameters`, a tuple of srm.Parameter.")
        # The models from the literature give way, as users' programs may define their own under those names.
        taken = REGISTRY.get(cls.name)
        if taken and taken.ranked_by_default and is_bundled(type(taken)) and not is_bundled(cls):
            raise ValueError(f"A bundled model is already called {cls.name!r}. Give yours another name.")
        if "title" not in vars(cls):
            cls.title = cls.name.replace("_", " ").capitalize()
        if "family" not in vars(cls) and not is_bundled(cls):
            cls.family = Model.family
        REGISTRY[cls.name] = cls()

    def __repr__(self) -> str:
        return f"<Model {self.name}({', '.join(parameter.name for parameter in self.parameters)})>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and type(other) is type(self) and other.chosen == self.chosen

    def __hash__(self) -> int:
        return hash(type(self))

    @property
    def key(self) -> str:
        """The name, with any choice of covariates: "cox_s(E, F)"."""
        return self.name if self.chosen is None else f"{self.name}({', '.join(self.chosen)})"

    def using(self, covariates: str | Iterable[str] | None) -> Self:
        """The model with this choice of a record's efforts."""
        if covariates is not None:
            raise ValueError(f"{self.title} takes no covariates. Choose a model of effort, such as 'cox_geometric'.")
        return self

    def on(self, data: Record, method: str) -> Self:
        """The model as it applies to one record. Those that read its coverage, size or fault ids keep them here."""
        return self

    def continued(self, whole: Record) -> Self:
        """For predicting the rest of a record from a fit to its start: the model with what was planned in advance."""
        return self

    def breaks(self, data: Record) -> Array:
        """The values to try for `break_name`."""
        raise NotImplementedError

    def record(self, data: Record) -> Record:
        """The part of a record that the model is fitted to."""
        return data

    def inputs(self) -> dict[str, float]:
        """The value that each input has unless it is given."""
        return {parameter.name: parameter.default for parameter in self.parameters if parameter.default is not None}

    def informed(self, first_fit: Callable[[], Point]) -> Self:
        """The model with the defaults of any inputs that can be worked out only from a fit."""
        return self

    def input_names(self, method: str | None) -> set[str]:
        """The inputs that the model has when it is fitted by this method."""
        return {parameter.name for parameter in self.parameters if parameter.default is not None}

    def caveat(self, fixed: Mapping[str, float]) -> str | None:
        """Something that users must know about any fit to this record."""
        return None

    def refusal(self, data: Record) -> str | None:
        """Why the model cannot take this record, if it cannot."""
        if data.kind == "counts" and not self.takes_counts:
            return f"{self.title} models the time between one failure and the next, and these data are counts."
        if data.kind == "times" and not self.takes_times:
            return f"{self.title} models the faults found by each round of testing, and these data are failure times."
        return None

    def check_formulas(self, size: Size, end: float) -> None:
        """Raises a ModelError if the model's formulas are at fault on a record of this size and length."""
        return

    def fall(self, point: Point, end: float) -> float | None:
        """A time by which this member's curve has fallen, as that of a user's own model might."""
        return None

    def offered(self, data: Record | None) -> bool:
        """Whether it has a place in the selector."""
        return True

    def suits(self, data: Record) -> bool:
        """Whether it has a place in a comparison on this record."""
        return self.refusal(data) is None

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

    @property
    def runs_out(self) -> bool:
        """Whether the expected failures can level off, so that there is a number of faults left."""
        return self.total is not None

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

    @property
    def names_limits(self) -> bool:
        return type(self).limit_name is not Model.limit_name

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

    @abstractmethod
    def gap_hazard(self, done: Array, wait: Array, point: Point, data: FailureTimes) -> tuple[Array, Array]:
        """Given the record's first `done` failures: the log of the hazard `wait` after the last, and its integral."""

    @abstractmethod
    def simulate(self, point: Point, frame: Record, rng: np.random.Generator) -> Record:
        """Failures drawn from the model's own assumptions, until the end of a record whose failures are ignored."""

    def still_rising(self, point: Point, data: Record) -> bool:
        """Whether the intensity has yet to begin to fall."""
        earlier, last = self.intensity(data.end * np.array([0.99, 1]), point)
        return bool(last >= earlier > 0)

    def feedback(self, point: Point) -> float:
        """By how much each failure beyond those expected lowers the log of the later rate. A model that draws on a
        fixed number of faults needs none, since to fit that number has the same effect."""
        return 0.0

    def usual_gap(self, point: Point, data: Record) -> Num:
        """The time to the next failure that is worth quoting. It is the mean, unless a heavy tail inflates that."""
        return self.mttf(point, data)

    def predicted_gap(self, done: Array, point: Point, data: FailureTimes) -> Array:
        """The median of the gap that follows each `done` failures; infinite if there is more likely to be none."""
        low, high = (np.full(len(done), math.log(data.end) + side) for side in (-40.0, 20.0))
        for _ in range(24):
            middle = (low + high) / 2
            short = self.gap_hazard(done, np.exp(middle), point, data)[1] < math.log(2)
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return np.where(high < math.log(data.end) + 20, np.exp(high), np.inf)

    def estimate(self, fixed: Mapping[str, float], likeliest: Point) -> Point | None:
        """The fit by a method of the model's own, or None if that has no answer."""
        raise NotImplementedError

    def faults_left(self, point: Point, data: Record) -> Num:
        """Given the record, the expected faults left at its end."""
        return self.remaining(data.end, point)


def checked_draw(expected: Num) -> Num:
    """The expected size of a simulation, once it is known to be within reason."""
    if not np.sum(expected) <= MOST_ROWS:
        raise ValueError(f"That would simulate more than {MOST_ROWS:,} failures. Use an earlier end or fewer faults.")
    return expected


def is_bundled(model: type[Model]) -> bool:
    return model.__module__.startswith("srm_widgets.")
