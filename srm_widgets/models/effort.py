"""The base for models in which the effort spent in an interval sets how many of the faults left it finds."""

import copy
import re
from abc import abstractmethod
from collections.abc import Iterable, Mapping
from itertools import combinations
from typing import ClassVar, Self

import numpy as np

from srm_widgets._numeric import Array, Num, within
from srm_widgets._text import counted, listed, unknown
from srm_widgets.data.base import details_of
from srm_widgets.data.records import Record
from srm_widgets.models.axes import Known, Real
from srm_widgets.models.base import Parameter, Point
from srm_widgets.models.stepwise import Stepwise

_TOTAL = Parameter("omega", "Total faults", "count")
_RECENT_SHARE, _RECENT_LEAST = 0.25, 3
_TOGETHER = 0.98


class EffortModel(Stepwise):
    """Interval i leaves exp(−exposure) of the faults. Its effort x acts through one number, Σ coefficient × x.

    After the record's end the recent effort goes on, unless the model is given a plan.
    """

    family = "Effort (covariates)"
    baseline: ClassVar[tuple[Parameter, ...]] = ()
    """The parameters of the exposure with no effort."""
    prefix: ClassVar[str] = "beta"
    finds_without_effort: ClassVar[bool] = True
    coefficients: tuple[Parameter, ...] = ()
    efforts: Array
    """A row for each interval, and a column for each covariate."""
    later: Array
    """The same for the intervals to come. The last row goes on for ever."""

    @abstractmethod
    def exposure(self, i: Array, drive: Num, shape: Known) -> Num:
        """For intervals i, whose efforts add up to this drive."""

    @property
    def parameters(self) -> tuple[Parameter, ...]:  # type: ignore[override]
        return _TOTAL, *self.baseline, *self.coefficients

    def using(self, covariates: str | Iterable[str] | None) -> Self:
        if not isinstance(covariates, Iterable | None):
            raise TypeError(f"covariates= takes names of efforts, as in ['test cases'], not {covariates!r}.")
        names = [covariates] if isinstance(covariates, str) else covariates
        variant = type(self)()
        if names is not None:
            variant.chosen = variant.covariates = tuple(dict.fromkeys(map(str, names)))
            variant.title = f"{variant.title} ({', '.join(variant.chosen) or 'no effort'})"
        return variant

    def refusal(self, data: Record) -> str | None:
        carried = details_of(data).effort
        if not carried and self.chosen != ():
            return f"{self.title} needs the effort in each interval. Load counts that have a column of effort."
        if missing := [name for name in self.chosen or () if name not in carried]:
            return unknown("effort", missing[0], carried)
        if data.kind == "times":
            return f"{self.title} models the faults found by each interval's effort, and these data are failure times."
        return None

    def offered(self, data: Record | None) -> bool:
        return carries_effort(data)

    def on(self, data: Record, method: str) -> Self:
        bound, tracks = super().on(data, method), details_of(data).effort
        names = bound.covariates = tuple(tracks) if self.chosen is None else self.chosen
        bound.title = self.using(names).title
        spent = [np.diff(tracks[name].at(bound.edges)) for name in names]
        bound.efforts = np.reshape(spent, (len(names), len(bound.edges) - 1)).T
        bound.later = bound.recent.mean(axis=0, keepdims=True)
        words = [re.sub(r"\W+", "_", name).strip("_") for name in names]
        keys = [f"{self.prefix}_{word}" for word in (words if len(set(words)) == len(words) else names)]
        bound.coefficients = tuple(map(bound.coefficient, keys, names, bound.efforts.T))
        return bound

    def planned(self, efforts: Array) -> Self:
        """The model with these efforts in the intervals to come."""
        bound = copy.copy(self)
        bound.later = efforts
        return bound

    @property
    def recent(self) -> Array:
        """The efforts whose mean is the recent effort. A pause is passed over, lest it last for ever."""
        worked = self.efforts[self.efforts.any(axis=1)] if self.efforts.any() else self.efforts
        return worked[-max(round(_RECENT_SHARE * len(worked)), _RECENT_LEAST) :]

    def coefficient(self, key: str, name: str, spent: Array) -> Parameter:
        """The parameter for one covariate. It is searched in units of that covariate's spread."""
        spread = float(spent.std() if _varies(spent) else spent.max()) or 1.0
        axis = Real(1 / spread, box=(-12.0, 12.0), usual=(-2.0, 2.0), span=1.0, scanned=False, limits=())
        return Parameter(key, f"Effect of {name}", _axis=axis)

    def drive(self, efforts: Array, shape: Known) -> Num:
        """Σ coefficient × x for each row of efforts."""
        terms = [shape[each.name] * efforts[:, k] for k, each in enumerate(self.coefficients)]
        return sum(terms[1:], terms[0]) if terms else np.zeros(len(efforts))

    def step(self, i: Array, shape: Known) -> tuple[Num, Num]:
        efforts = self.efforts
        if len(i) != len(efforts):
            efforts = np.concatenate([efforts, self.later]).take(np.arange(len(i)), axis=0, mode="clip")
        kept = -within(self.exposure(i, self.drive(efforts, shape), shape), 1e-300, 700)
        return -np.expm1(kept), kept

    def still_rising(self, point: Point, data: Record) -> bool:
        # Within the record, a rise may be nothing but more effort.
        first, second = self.intensity(data.end * (1 + np.array([0.5, 1.5]) / len(self.efforts)), point)
        return bool(second >= first > 0)

    @property
    def steady(self) -> list[str]:
        """The covariates whose effort never changes."""
        return [name for name, spent in zip(self.covariates, self.efforts.T, strict=True) if not _varies(spent)]

    def caveat(self, fixed: Mapping[str, float]) -> str | None:
        sentences = []
        if steady := self.steady:
            sentences.append(f"The effort in {listed(steady)} never changes, so the data cannot show its effect.")
        if _varies(np.diff(self.edges)):
            sentences.append("The intervals differ in length, which plays no part in this model.")
        return " ".join([*sentences, self.effort_caveat]).strip()

    @property
    def effort_caveat(self) -> str:
        """The part of the caveat that every model of effort shares."""
        if not self.covariates:
            return ""
        varying = [(name, spent) for name, spent in zip(self.covariates, self.efforts.T, strict=True) if _varies(spent)]
        sentences = [
            f"{one} and {other} rise and fall together, so the data cannot tell their effects apart."
            for (one, x), (other, y) in combinations(varying, 2)
            if np.corrcoef(x, y)[0, 1] > _TOGETHER
        ]
        recent = f"{counted(len(self.recent), 'interval')}{' with any' * (not self.efforts.any(axis=1).all())}"
        return " ".join([*sentences[:1], f"The future is taken to have the mean effort of the last {recent}."])


def carries_effort(data: Record | None) -> bool:
    """Whether these are counts with the effort in each interval."""
    return data is not None and data.kind == "counts" and bool(details_of(data).effort)


def _varies(values: Array) -> bool:
    return bool(np.ptp(values) > 1e-9 * values.max())
