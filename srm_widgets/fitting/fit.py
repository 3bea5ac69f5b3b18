"""`fit`, and the immutable result that it returns."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from srm_widgets._numeric import Num, plain, positive, whole
from srm_widgets._text import html_table, number, unknown
from srm_widgets.charts.chart import Chart
from srm_widgets.charts.figure import Figure, OwnAxes, figure
from srm_widgets.data.records import Record
from srm_widgets.fitting import bootstrap, summary, wording
from srm_widgets.fitting.confidence_region import allowed_drop
from srm_widgets.fitting.intervals import interval
from srm_widgets.fitting.paper_views import PAPERS, Paper
from srm_widgets.fitting.problem import pose
from srm_widgets.fitting.simulation import simulated
from srm_widgets.fitting.solution import Solution, Status, solve
from srm_widgets.fitting.views import Ceiling, Scene
from srm_widgets.models.base import Model, Point
from srm_widgets.models.lookup import ModelLike, resolve


def fit(
    model: ModelLike,
    data: Record,
    fixed: Mapping[str, float] | None = None,
    method: str | None = None,
    *,
    covariates: Iterable[str] | None = None,
) -> Fit:
    """Fits a growth model, given by name or as a Model, to a failure record.

    `fixed` holds parameters at given values, and sets the model's inputs. `method` is "ml" (maximum likelihood),
    "ls" (least squares on the cumulative failures) or one of the model's own; None is the model's default.
    For a model of effort, `covariates` names the record's efforts to use; None is all of them.
    Read the result's `cautions` before relying on it.
    """
    return as_fit(solve(pose(resolve(model, covariates), data, fixed, method)))


class Effort(NamedTuple):
    """Further testing, and the failures expected during it."""

    time: float
    failures: float


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """A model fitted to a record. Get one from `srm.fit`. Times and rates are in the record's unit.

    The fit of a research model has the further quantities and views of its paper.
    """

    _solution: Solution

    _own_views: ClassVar[Mapping[str, str]] = {}
    """The titles of the views that `_own_chart` draws, by name."""

    def __init_subclass__(cls, of: type) -> None:
        _KINDS[of] = cls
        PAPERS[of] = Paper(
            cls._own_views, lambda fit, *view: cls._own_chart(cls(fit), *view), lambda fit: cls._own_rows(cls(fit))
        )

    @property
    def model(self) -> Model:
        return self._solution.model

    @property
    def data(self) -> Record:
        return self._solution.data

    @property
    def method(self) -> str:
        """ "ml", "ls", or one of the model's own."""
        return self._solution.problem.method

    @property
    def params(self) -> Mapping[str, float]:
        """The parameters by name. A total that the data do not bound is infinite."""
        return MappingProxyType(self._solution.params)

    @property
    def fixed(self) -> Mapping[str, float]:
        """The parameters and inputs that were given and not estimated."""
        return MappingProxyType(dict(self._solution.best.problem.fixed))

    @property
    def status(self) -> Status:
        """ "ok"; "limit" if the curve is right but the data do not settle the parameters; or "failed"."""
        return self._solution.status

    @property
    def message(self) -> str:
        """The reason for the status, in plain words."""
        return wording.message(self._solution)

    @cached_property
    def cautions(self) -> tuple[str, ...]:
        """The reasons not to rely on this fit, as sentences; empty if there are none."""
        return wording.cautions(self._solution)

    @property
    def log_likelihood(self) -> float:
        """With all its constants, so that models compare on the same record."""
        return self._solution.log_likelihood

    @property
    def aic(self) -> float | None:
        """Akaike's criterion; None unless fitted by maximum likelihood."""
        return self._solution.criterion("AIC")

    @property
    def bic(self) -> float | None:
        """The Bayesian criterion, counting failures (times) or intervals (counts); None as for `aic`."""
        return self._solution.criterion("BIC")

    @property
    def sse(self) -> float:
        """The sum of squared errors of the cumulative failures."""
        return self._solution.sse

    def mean(self, t: ArrayLike) -> Any:
        """Expected cumulative failures by time t: a float for a number, an array for an array."""
        return self._at(t, "time", self.model.mean)

    def intensity(self, t: ArrayLike) -> Any:
        """Failures per unit of time at time t: the slope of `mean`, not the average rate so far."""
        return self._at(t, "time", self.model.intensity)

    def reliability(self, mission: ArrayLike) -> Any:
        """The chance of no failure in a mission of this length that starts at the end of the record."""
        return self._at(mission, "mission", lambda length, point: self.model.reliability(length, point, self.data))

    @property
    def mttf(self) -> float:
        """The mean time to failure at the end of the record; for a Poisson model, 1 / intensity."""
        return self._solution.mttf

    @property
    def remaining_faults(self) -> float:
        """Expected faults left at the end of the record; infinite if the model or the data give no bound."""
        return self._solution.remaining_faults

    def to_reach(self, intensity: float) -> Effort:
        """The further testing after which the intensity stays at or below an objective.

        Both numbers are 0 if that is already so, and infinite if it is never so.
        """
        positive(intensity, "The intensity objective")
        waits = self.data.end * np.append(0, np.geomspace(1e-6, 1e6 if self._solution.unbounded else 1e30, 500))
        with np.errstate(all="ignore"):
            for _ in range(7):
                failures, rates = self.model.ahead(waits, self._point, self.data)
                above = np.flatnonzero(rates > intensity)
                if not len(above):
                    return Effort(0.0, 0.0)
                if (last := above[-1]) == len(waits) - 1:
                    return Effort(math.inf, math.inf)
                effort = Effort(float(waits[last]), float(failures[last]))
                waits = np.linspace(waits[last], waits[last + 1], 50)
        return effort

    def with_params(self, **values: float) -> Self:
        """The same fit with some parameters set by hand, and the others left as they are.

        Parameters that ran to a limit together have no values of their own to keep; those not given are refitted.
        """
        values = {name: value for name, value in values.items() if self.params.get(name, math.nan) != value}
        if not values:
            return self
        kept = {name: value for name, value in self.params.items() if name not in self._solution.unset}
        return type(self)(self._solution.holding(kept | values))

    def intervals(
        self, level: float = 0.95, *, method: str = "profile", samples: int = 500, seed: int | None = 0
    ) -> pd.DataFrame:
        """Give a confidence interval for each estimated parameter.

        The intervals hold only if the model is right. Setting parameters by hand does not change them.

        Parameters
        ----------
        level : float
            The confidence level, between 0 and 1.
        method : {"profile", "bootstrap"}
            Profile-likelihood intervals need a maximum-likelihood fit. An open end is the parameter's own bound.
            The bootstrap refits records that are simulated from this fit, so it works for least squares too.
        samples : int
            How many records the bootstrap simulates.
        seed : int or None
            The bootstrap's seed. None gives new records each time.

        Returns
        -------
        pandas.DataFrame
            A row for each parameter, with the columns `estimate`, `lower` and `upper`.

        Examples
        --------
        >>> srm.fit("goel_okumoto", srm.datasets.load("musa_sys1")).intervals().loc["a"].round().tolist()
        [142.0, 119.0, 168.0]
        """
        best, drop = self._solution.best, allowed_drop(level)
        if method not in (methods := ("profile", "bootstrap")):
            raise ValueError(unknown("kind of interval", method, methods))
        if method == "profile" and self.method != "ml":
            raise ValueError(
                "Profile-likelihood intervals need a maximum-likelihood fit. Fit with method='ml', or ask for "
                "intervals(method='bootstrap')."
            )
        if best.failure:
            raise ValueError(f"A failed fit has no intervals. {wording.message(best)}")
        free = [parameter for parameter in self.model.parameters if parameter.name in best.problem.free]
        if method == "profile":
            ends = [interval(best, parameter, drop) for parameter in free]
        else:
            ends = bootstrap.intervals(best, level, whole(samples, "The number of samples", 20), seed)
        return pd.DataFrame(
            [(best.params[parameter.name], *each) for parameter, each in zip(free, ends, strict=True)],
            index=pd.Index(best.problem.free, name="parameter"),
            columns=["estimate", "lower", "upper"],
        )

    def simulate(self, seed: int | None = 0) -> Record:
        """A simulated record like this one, of the same length and kind, drawn from the fitted model."""
        return simulated(self.model, self._point, self.data, seed)

    def plot(
        self,
        view: str = "cumulative",
        *,
        mission: float | None = None,
        log_y: bool = False,
        worst_case: Ceiling | None = None,
        faults_left: int | None = None,
        ax: OwnAxes = None,
    ) -> Figure:
        """A static figure: "cumulative", "intensity", "gaps", "reliability", "mission", "remaining" or a view of the
        model's own. `worst_case` is laid over the intensity; `faults_left` is the k of "time_to_k"."""
        scene = Scene(self._solution.best, (), view, mission, log_y, worst_case=worst_case, faults_left=faults_left)
        return figure(scene.chart(self._solution), ax)

    def _own_chart(self, view: str, faults_left: int | None) -> Chart:
        raise NotImplementedError

    def _own_rows(self) -> list[tuple[str, str]]:
        """The paper's headline quantities, as labelled text."""
        return []

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={number(value)}" for name, value in self.params.items())
        cautions = "".join(f"\n  Caution: {each}" for each in self.cautions)
        return f"<Fit {self.model.name} ({self.status}): {values}; {summary.score(self._solution)}{cautions}>"

    def _repr_html_(self) -> str:
        return html_table(self.model.title, summary.rows(self._solution))

    @property
    def _point(self) -> Point:
        return self._solution.point

    def _at(self, t: ArrayLike, what: str, curve: Callable[[Num, Point], Num]) -> Any:
        times = np.asarray(t)
        if times.dtype.kind not in "iuf" or not (np.isfinite(times) & (times >= 0)).all():
            raise ValueError(f"A {what} must be a finite number, zero or more, in the record's unit; got {t!r}.")
        with np.errstate(all="ignore"):
            values = curve(times.astype(float).ravel(), self._point).reshape(times.shape)
        return plain(values)


_KINDS: dict[type, type[Fit]] = {Model: Fit}
"""The class of result for each class of model."""


def as_fit(solution: Solution) -> Fit:
    """The public front of a solution."""
    return next(_KINDS[kind] for kind in type(solution.model).__mro__ if kind in _KINDS)(solution)


def solution_of(fit: Fit) -> Solution:
    return fit._solution  # noqa: SLF001 - the package's one way behind this front
