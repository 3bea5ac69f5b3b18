"""`fit`, and the immutable result that it returns."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from srm_widgets._numeric import Num, plain, positive
from srm_widgets._text import html_table, number
from srm_widgets.data.record import Record
from srm_widgets.fitting import summary
from srm_widgets.fitting.confidence_region import plausible
from srm_widgets.fitting.intervals import allowed_drop, interval
from srm_widgets.fitting.problem import checked_values, pose
from srm_widgets.fitting.simulation import simulated
from srm_widgets.fitting.solution import Solution, Status, solve
from srm_widgets.models.base import Model, Point
from srm_widgets.models.lookup import ModelLike

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from srm_widgets.charts.chart import Chart
    from srm_widgets.fitting.views import Ceiling

_MOST_UNSUMMARISED = 3000


def fit(model: ModelLike, data: Record, fixed: Mapping[str, float] | None = None, method: str | None = None) -> Fit:
    """Fits a growth model, given by name or as a Model, to a failure record.

    `fixed` holds parameters at given values, and sets the model's inputs. `method` is "ml" (maximum likelihood),
    "ls" (least squares on the cumulative failures) or one of the model's own; None is the model's default.
    Check the result's `status` before relying on it.
    """
    solution = solve(pose(model, data, fixed, method))
    return next(_KINDS[kind] for kind in type(solution.problem.model).__mro__ if kind in _KINDS)(solution)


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
    _origin: Fit | None = None
    """The fitted result from which this one was set by hand."""
    _loose: frozenset[str] = field(default_factory=frozenset)
    """Parameters of a hand-set fit that have never had a value of their own, and so follow the others."""

    _own_views: ClassVar[Mapping[str, str]] = {}
    """The titles of the views that `_own_chart` draws, by name."""

    def __init_subclass__(cls, of: type) -> None:
        _KINDS[of] = cls

    @property
    def model(self) -> Model:
        return self._solution.problem.model

    @property
    def data(self) -> Record:
        return self._solution.problem.data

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
        return MappingProxyType(dict(self._fitted._solution.problem.fixed))

    @property
    def status(self) -> Status:
        """ "ok"; "limit" if the curve is right but the data do not settle the parameters; or "failed"."""
        return self._solution.status

    @property
    def message(self) -> str:
        """The reason for the status, in plain words."""
        if self._origin is None or self.status == "failed":
            return self._solution.message
        return f"Set by hand. {summary.loss(self, self._origin)}"

    @property
    def log_likelihood(self) -> float:
        """With all its constants, so that models compare on the same record."""
        return self._solution.log_likelihood

    @property
    def aic(self) -> float | None:
        """Akaike's criterion; None unless fitted by maximum likelihood."""
        return self._criterion(2)

    @property
    def bic(self) -> float | None:
        """The Bayesian criterion, counting failures (times) or intervals (counts); None as for `aic`."""
        return self._criterion(math.log(max(self._solution.problem.observations, 1)))

    @cached_property
    def sse(self) -> float:
        """The sum of squared errors of the cumulative failures."""
        times, totals = self.data.cumulative()
        with np.errstate(over="ignore"):
            return float(((self.mean(times) - totals) ** 2).sum())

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
        with np.errstate(all="ignore"):
            return float(self.model.mttf(self._point, self.data))

    @property
    def remaining_faults(self) -> float:
        """Expected faults left at the end of the record; infinite if the model or the data give no bound."""
        with np.errstate(all="ignore"):
            return math.inf if self._solution.unbounded else float(self.model.faults_left(self._point, self.data))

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
        return self._holding({name: self.params[name] for name in self.params if name not in self._unset} | values)

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Profile-likelihood intervals of the estimated parameters. An open end is the parameter's own bound.

        They belong to the data and the model, so setting parameters by hand does not change them.
        """
        best, drop = self._fitted._solution, allowed_drop(level)
        if self.method != "ml":
            raise ValueError("Profile-likelihood intervals need a maximum-likelihood fit. Fit with method='ml'.")
        if best.fault:
            raise ValueError(f"A failed fit has no intervals. {best.fault}")
        free = [parameter for parameter in self.model.parameters if parameter.name in best.problem.free]
        return pd.DataFrame(
            [(best.params[parameter.name], *interval(best, parameter, drop)) for parameter in free],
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
    ) -> Figure:
        """A static figure: "cumulative", "intensity", "gaps", "reliability", "mission", "remaining" or a view of the
        model's own. `worst_case` is laid over the intensity; `faults_left` is the k of "time_to_k"."""
        from srm_widgets.charts.static import draw
        from srm_widgets.fitting.views import Scene

        scene = Scene(self._fitted, (), view, mission, log_y, worst_case=worst_case, faults_left=faults_left)
        return draw(scene.chart(self))

    def _own_chart(self, view: str, faults_left: int | None) -> Chart:
        raise NotImplementedError

    def _own_rows(self) -> list[tuple[str, str]]:
        """The paper's headline quantities, as labelled text."""
        return []

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={number(value)}" for name, value in self.params.items())
        return f"<Fit {self.model.name} ({self.status}): {values}; {summary.score(self)}>"

    def _repr_html_(self) -> str:
        return html_table(self.model.title, summary.rows(self))

    @property
    def _point(self) -> Point:
        return self._solution.point

    @property
    def _fitted(self) -> Fit:
        return self._origin or self

    @property
    def _by_hand(self) -> dict[str, float] | None:
        """The values from which `_holding` makes this fit again; None for a best fit."""
        return dict(self._solution.problem.fixed) if self._origin else None

    @property
    def _given(self) -> Record:
        """The record that was given, of which `data` may be a part."""
        return self.model.given or self.data

    @property
    def _unset(self) -> frozenset[str]:
        """The parameters with no value worth holding."""
        runaways = self._solution.runaways
        beyond_floats = (name for name in self._solution.problem.free if self.params[name] in (0, math.inf))
        return self._loose.union(runaways if len(runaways) > 1 else (), beyond_floats)

    @cached_property
    def _plausible(self) -> Point | None:
        """The members that make up the 95% band, where there is a likelihood to judge them by."""
        usable = self.method == "ml" and self.status != "failed" and self._solution.problem.free
        affordable = self.model.summarises or self._solution.problem.observations <= _MOST_UNSUMMARISED
        return plausible(self._solution) if usable and affordable else None

    def _holding(self, values: Mapping[str, float]) -> Self:
        """A hand-set fit with these values, in which any other parameter is refitted."""
        problem = replace(self._solution.problem, fixed=checked_values(self.model, self.data, values))
        return type(self)(solve(problem), self._fitted, self._unset - values.keys())

    def _criterion(self, penalty: float) -> float | None:
        estimated = len(self._fitted._solution.problem.free)
        return penalty * estimated - 2 * self.log_likelihood if self.method == "ml" else None

    def _at(self, t: ArrayLike, what: str, curve: Callable[[Num, Point], Num]) -> Any:
        times = np.asarray(t)
        if times.dtype.kind not in "iuf" or not (np.isfinite(times) & (times >= 0)).all():
            raise ValueError(f"A {what} must be a finite number, zero or more, in the record's unit; got {t!r}.")
        with np.errstate(all="ignore"):
            values = curve(times.astype(float).ravel(), self._point).reshape(times.shape)
        return plain(values)


_KINDS: dict[type, type[Fit]] = {Model: Fit}
"""The class of result for each class of model."""
