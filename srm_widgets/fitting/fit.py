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
    """Fit a reliability growth model to a failure record.

    Read the result's `cautions` before you rely on it. Data that the model cannot explain
    give a `status`, and no exception.

    Parameters
    ----------
    model : str or Model
        The model's name, such as "weibull". `srm.models.catalog()` lists them all.
    data : FailureTimes or FailureCounts
        The record.
    fixed : mapping, optional
        Parameters to hold at given values, and the values of the model's inputs.
    method : {"ml", "ls"}, optional
        Maximum likelihood, or least squares on the running total of failures. Some models
        have a method of their own too. The default is "ml", or "ls" for the hyper-geometric
        models.
    covariates : list of str, optional
        The efforts that a model of effort uses. The default is all that the record has.

    Returns
    -------
    Fit

    Examples
    --------
    >>> fit = srm.fit("goel_okumoto", srm.datasets.load("musa_sys1"))
    >>> round(fit.params["a"]), fit.status
    (142, 'ok')
    """
    return as_fit(solve(pose(resolve(model, covariates), data, fixed, method)))


class Effort(NamedTuple):
    """The further testing that an objective needs.

    Attributes
    ----------
    time : float
        The length of the testing.
    failures : float
        The failures that are expected during it.
    """

    time: float
    failures: float


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """A model that has been fitted to a record. Get one from `srm.fit`.

    Times and rates are in the record's unit, and "now" is the record's end. The fit of a
    research model also has the quantities and the views of its paper.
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
        """The model that was fitted."""
        return self._solution.model

    @property
    def data(self) -> Record:
        """The record that the model was fitted to."""
        return self._solution.data

    @property
    def method(self) -> str:
        """The method of fitting: "ml", "ls", or one of the model's own."""
        return self._solution.problem.method

    @property
    def params(self) -> Mapping[str, float]:
        """The value of each parameter, by name. A total that the data do not bound is infinite."""
        return MappingProxyType(self._solution.params)

    @property
    def fixed(self) -> Mapping[str, float]:
        """The parameters and inputs that were given and not estimated."""
        return MappingProxyType(dict(self._solution.best.problem.fixed))

    @property
    def status(self) -> Status:
        """How the search ended: "ok", "limit" or "failed".

        At a limit, the curve and the likelihood are right, but the data do not settle the
        parameters one by one.
        """
        return self._solution.status

    @property
    def message(self) -> str:
        """The reason for the status, with the cautions that need no rival model."""
        return wording.message(self._solution)

    @cached_property
    def cautions(self) -> tuple[str, ...]:
        """The reasons not to rely on this fit, as sentences, with the gravest first."""
        return wording.cautions(self._solution)

    @property
    def log_likelihood(self) -> float:
        """The log-likelihood with all of its constants, so that models can be compared on one record."""
        return self._solution.log_likelihood

    @property
    def aic(self) -> float | None:
        """Akaike's information criterion, in which lower is better; None unless the method is maximum likelihood.

        Fixed parameters are not counted.
        """
        return self._solution.criterion("AIC")

    @property
    def bic(self) -> float | None:
        """The Bayesian information criterion; None unless the method is maximum likelihood.

        Its observations are the failures of a record of times, and the intervals of a record of
        counts.
        """
        return self._solution.criterion("BIC")

    @property
    def sse(self) -> float:
        """The sum of the squared errors in the running total of failures."""
        return self._solution.sse

    def mean(self, t: ArrayLike) -> Any:
        """Give the expected number of failures by a time.

        Parameters
        ----------
        t : float or array
            The time.

        Returns
        -------
        float or numpy.ndarray
        """
        return self._at(t, "time", self.model.mean)

    def intensity(self, t: ArrayLike) -> Any:
        """Give the failure rate at a time. It is the slope of `mean`, and not the average rate so far.

        Parameters
        ----------
        t : float or array
            The time.

        Returns
        -------
        float or numpy.ndarray
        """
        return self._at(t, "time", self.model.intensity)

    def reliability(self, mission: ArrayLike) -> Any:
        """Give the chance of no failure in a mission that starts now.

        Parameters
        ----------
        mission : float or array
            The length of the mission.

        Returns
        -------
        float or numpy.ndarray
        """
        return self._at(mission, "mission", lambda length, point: self.model.reliability(length, point, self.data))

    @property
    def mttf(self) -> float:
        """The mean time to failure now.

        For a Poisson model it is 1 / intensity, by the field's custom. With a finite total, the
        true mean is infinite.
        """
        return self._solution.mttf

    @property
    def remaining_faults(self) -> float:
        """The expected number of faults that are left now; infinite if the model or the data give no bound."""
        return self._solution.remaining_faults

    def to_reach(self, intensity: float) -> Effort:
        """Find the further testing after which the failure rate stays at or below an objective.

        Parameters
        ----------
        intensity : float
            The objective, in failures per unit of time.

        Returns
        -------
        Effort
            Its `time` and `failures` are 0 if the objective is met already, and infinite if it
            is never met.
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
        """Give the same fit with some parameters set by hand.

        Parameters
        ----------
        **values : float
            The new values, by name. The others stay as they are, but parameters that ran to a
            limit together are refitted.

        Returns
        -------
        Fit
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

        The intervals hold only if the model is right. Setting parameters by hand does not
        change them.

        Parameters
        ----------
        level : float
            The confidence level, between 0 and 1.
        method : {"profile", "bootstrap"}
            Profile-likelihood intervals need a maximum-likelihood fit. An open end is the
            parameter's own bound. The bootstrap refits records that are simulated from this
            fit, so it works for least squares too.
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
        """Draw a simulated record from the fitted model.

        Parameters
        ----------
        seed : int or None
            The same seed gives the same record. None gives a new one each time.

        Returns
        -------
        FailureTimes or FailureCounts
            It has the length and the kind of this fit's record, and no closings or classes.
        """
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
        """Draw the fitted curve over the data.

        Parameters
        ----------
        view : {"cumulative", "intensity", "gaps", "reliability", "mission", "remaining"}
            What to draw: the expected failures; their rate; the time between them; the chance
            of no failure by when a mission starts, or by its length; or the faults left. A
            research model has further views.
        mission : float, optional
            The length of the mission, for "reliability". By default, a round one is chosen.
        log_y : bool
            Whether the vertical axis is logarithmic.
        worst_case : WorstCase, optional
            A bound from `srm.worst_case`, to lay over the intensity.
        faults_left : int, optional
            The number k in Shanthikumar's view "time_to_k".
        ax : matplotlib.axes.Axes, optional
            Axes of your own to draw on.

        Returns
        -------
        matplotlib.figure.Figure
        """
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
