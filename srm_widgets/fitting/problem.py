"""One fitting problem (a model, a record, a method and some fixed values) as a function for the optimiser."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from srm_widgets._cancel import checkpoint
from srm_widgets._numeric import Array, Num, is_number, spread_indices
from srm_widgets._text import unknown
from srm_widgets.data.base import details_of
from srm_widgets.data.checks import DataError
from srm_widgets.data.records import FailureCounts, FailureTimes, Record
from srm_widgets.fitting.climb import Objective, Range
from srm_widgets.fitting.optimiser import Optimum, Search, maximise, profile
from srm_widgets.models.axes import Axis, Known, Size
from srm_widgets.models.base import Model, Point
from srm_widgets.models.lookup import ModelLike, resolve
from srm_widgets.models.symbols import symbol

METHODS = {"ml": "maximum likelihood", "ls": "least squares", "posterior_mean": "posterior means"}

SUMMARY_SIZE = 1000
"""A longer record is first fitted through a summary of this size, and only then in full."""
_SCAN_SIZE, _CLIMB_SIZE, _BREAK_SIZE = 40, 80, 240
_SAVING = {_SCAN_SIZE: 1, _CLIMB_SIZE: 3, SUMMARY_SIZE: 1}
"""A summary is used only for a record that is this many times its size."""
_SAVING_WARM = {_SCAN_SIZE: 2, SUMMARY_SIZE: 1}
_BATCH_CELLS = 30_000
_LEVEL_BOX, _LEVEL_USUAL = (-40.0, 40.0), (-1.0, 1.0)

Evaluator = Callable[[Array], tuple[Array, Point]]


class _Listed(NamedTuple):
    """Stands in for an axis, where the coordinate is an index."""

    values: Array

    def value(self, x: Num, size: Size, known: Known) -> Num:
        return self.values[x.round().astype(int)]


@dataclass(frozen=True, eq=False)
class Problem:
    """`fixed` includes the model's inputs."""

    model: Model
    data: Record
    method: str
    fixed: Mapping[str, float]

    def __reduce__(self) -> tuple[Any, ...]:
        # Leaves out what is cached: axes hold functions that cannot be sent to another process.
        return Problem, (self.model, self.data, self.method, self.fixed)

    @cached_property
    def size(self) -> Size:
        return size_of(self.data)

    @cached_property
    def observations(self) -> int:
        """Failures in a record of times; intervals in one of counts."""
        return len(self.data.counts) if isinstance(self.data, FailureCounts) else self.data.n_failures

    @cached_property
    def free(self) -> list[str]:
        """The parameters to estimate."""
        return [parameter.name for parameter in self.model.parameters if parameter.name not in self.fixed]

    @property
    def held_fixed(self) -> dict[str, float]:
        """The fixed parameters that would otherwise be estimated, which leaves out the model's inputs."""
        return {name: value for name, value in self.fixed.items() if name not in self.model.inputs()}

    @cached_property
    def axes(self) -> dict[str, Axis]:
        """The shape's coordinates. The level's, if it has one, comes after them."""
        held = {*self.model.held_shape(self.fixed), self.model.break_name}
        return {name: axis for name, axis in self.model.shape_axes().items() if name not in held}

    @property
    def seeks_break(self) -> bool:
        return self.model.break_name in self.free

    @cached_property
    def break_profile(self) -> tuple[Array, Array]:
        """Each break that is tried, and the best value of the objective with it."""
        breaks, name = self.model.breaks(self.data), str(self.model.break_name)
        evaluate = self._evaluator(_BREAK_SIZE, self.model.held_shape(self.fixed), self.axes | {name: _Listed(breaks)})
        with np.errstate(all="ignore"):
            return breaks, profile(
                batched(lambda x: evaluate(x)[0], min(self.observations, _BREAK_SIZE)), self.boxes, len(breaks)
            )

    @cached_property
    def held(self) -> dict[str, float]:
        """The part of the shape that has no coordinate: what is fixed, and the best break."""
        held = self.model.held_shape(self.fixed)
        if self.seeks_break:
            breaks, heights = self.break_profile
            held[str(self.model.break_name)] = float(breaks[heights.argmax()])
        return held

    @property
    def level_is_free(self) -> bool:
        return len(self.free) > len(self.axes) + self.seeks_break

    @cached_property
    def level_is_coordinate(self) -> bool:
        """True where the level has no closed form. It is then measured from the one that maximises the likelihood."""
        return self.level_is_free and self.method == "ls" and not self.model.level_scales_mean

    @cached_property
    def searches(self) -> tuple[Search, ...]:
        shape = (Search(axis.box, axis.usual if axis.scanned else None, axis.limits) for axis in self.axes.values())
        return (*shape, *[Search(_LEVEL_BOX, _LEVEL_USUAL)] * self.level_is_coordinate)

    @property
    def boxes(self) -> tuple[Range, ...]:
        return tuple(each.box for each in self.searches)

    @property
    def favoured(self) -> tuple[int, int] | None:
        """The coordinate and the side of the model's favoured limit."""
        name, side = self.model.favoured_limit or ("", 0)
        return (list(self.axes).index(name), side) if name in self.axes else None

    def solve(self, near: Optimum | None = None, after: Optimum | None = None) -> tuple[Optimum, Point]:
        """The best coordinates, or the top that is `near` another problem's, and the member that they stand for.

        `after` is the optimum for a slightly shorter record, from which to start.
        """
        searches = self.searches
        # A covariate's coefficient can jump with one more interval, and no scan would find it again.
        after = after if all(each.usual for each in searches) else None
        shorten = searches and (self.model.summarises or self.method == "ls")
        # A warm start scans few points, so a summary is worth building only if it is much shorter.
        saving = _SAVING_WARM if after else _SAVING
        sizes = [most for most, times in saving.items() if times * most < self.observations and shorten]
        exact = self.evaluator(None)
        stages = [*(self.objective(most) for most in sizes), batched(lambda x: exact(x)[0], self.observations)]
        # Squares, and values held where the data would not put them, make tops that no slope leads to.
        aside = self.method == "ls" or bool(self.fixed)
        optimum = maximise(stages, searches, near, self.favoured, self.model.rugged, after, aside)
        if after and not (optimum.settled and math.isfinite(optimum.value)):
            return self.solve()
        # A level that is not estimated does not depend on the record, so a summary gives it as well.
        level, shape = (exact if self.level_is_free else self.evaluator(_SCAN_SIZE))(optimum.x[None])[1]
        return optimum, Point(_scalar(level), {name: _scalar(value) for name, value in shape.items()})

    def objective(self, most: int | None) -> Objective:
        """What is maximised, on the record or on a summary of about `most` numbers."""
        width = min(most, self.observations) if most and self.model.summarises else self.observations
        evaluate = self.evaluator(most)
        return batched(lambda x: evaluate(x)[0], width)

    def evaluator(self, most: int | None) -> Evaluator:
        """Maps rows of coordinates to the objective and to the column of members that they stand for."""
        return self._evaluator(most, self.held, self.axes)

    def _evaluator(self, most: int | None, held: Known, axes: Mapping[str, "Axis | _Listed"]) -> Evaluator:
        model, n = self.model, self.data.n_failures
        terms = model.terms(self.data, most)
        log_n = math.log(n or 1e-12)
        if self.method == "ls":
            times, totals = self.data.cumulative()
            kept = spread_indices(len(times), most or len(times))
            times, totals = times[kept], totals[kept].astype(float)

        def evaluate(x: Array) -> tuple[Array, Point]:
            shape: dict[str, Num] = dict(held)
            for k, (name, axis) in enumerate(axes.items()):
                shape[name] = axis.value(x[:, k : k + 1], self.size, shape)
            fit, exposure = terms(shape)
            exposure = np.asarray(exposure).reshape(-1, 1)
            level = model.held_level(self.fixed, shape)
            profiled = level is None and not self.level_is_coordinate
            if level is None:
                level = log_n - exposure + (x[:, -1:] if self.level_is_coordinate else 0)
            if self.method != "ls":
                u = log_n if profiled else (level + exposure)[:, 0]
                return (fit + (n * u - np.exp(u))).ravel(), Point(level, shape)
            curve = np.atleast_2d(model.mean(times, Point(level, shape)))
            if profiled and n:
                stretch = (curve @ totals / (curve * curve).sum(axis=1))[:, None]
                curve, level = curve * stretch, level + np.log(stretch)
            # The log puts the squares on a likelihood's scale; the constant keeps a perfect fit from being a pole.
            squares = ((curve - totals) ** 2).sum(axis=1) / max(len(times), 1)
            return -0.5 * self.observations * np.log(squares + 0.1), Point(level, shape)

        return evaluate

    def log_likelihood(self, point: Point) -> float:
        """Of the whole record, with all constants."""
        fit, exposure = self.model.terms(self.data, None)(point.shape)
        u = point.log_level + exposure
        value = _scalar(fit + self.data.n_failures * u - np.exp(u))
        return value if math.isfinite(value) else -math.inf


def pose(wanted: ModelLike, data: Record, fixed: Mapping[str, float] | None, method: str | None) -> Problem:
    """The problem that a user asks for, once the request is known to make sense."""
    model = resolve(wanted)
    if reason := model.refusal(checked_record(data)):
        other = "times" if data.kind == "counts" else "counts"
        like: Record = FailureTimes([1]) if other == "times" else FailureCounts([1])
        convertible = model.refusal(like.with_details(effort=dict.fromkeys(details_of(data).effort, (1,)))) is None
        convertible &= not (model.takes_counts if data.kind == "counts" else model.takes_times)
        raise DataError(f"{reason} Use data.to_{other}(), or choose another model." if convertible else reason)
    if method is not None and method not in model.methods:
        raise ValueError(unknown(f"{model.title} method" if method in METHODS else "method", method, model.methods))
    if not isinstance(fixed, Mapping | pd.Series | None):
        raise TypeError("fixed= maps names to values, as in fixed={'a': 150}.")
    method = method or model.methods[0]
    model, data = model.on(data, method), model.record(data)
    given = dict({} if fixed is None else fixed)

    def posed(model: Model) -> Problem:
        return Problem(model, data, method, checked_values(model, data, model.inputs() | given))

    with np.errstate(all="ignore"):
        model.check_formulas(size_of(data), data.end)
        return posed(model.informed(lambda: posed(model).solve()[1]))


def checked_record(data: object) -> Record:
    """The same record, once it is known to be one."""
    if not isinstance(data, Record):
        raise TypeError(
            f"Expected a failure record, not {type(data).__name__}. Make one with srm.read(), srm.FailureTimes(), "
            "srm.FailureCounts() or srm.datasets.load()."
        )
    return data


def size_of(data: Record) -> Size:
    """What a model's axes measure its parameters against."""
    if isinstance(data, FailureCounts):
        total, rows = (data.ends @ data.counts + data.ends[:-1] @ data.counts[1:]) / 2, len(data.ends)
    else:
        total, rows = data.to_times().times.sum(), data.n_failures
    return Size(max(data.n_failures, 1), float(total) / max(data.n_failures, 1) or data.end, max(rows, 1))


def checked_values(model: Model, data: Record, values: Mapping[str, float]) -> dict[str, float]:
    """The values as floats, once each is known to be a possible value of one of the model's parameters."""
    parameters = {parameter.name: parameter for parameter in model.parameters}
    for name, value in values.items():
        if name not in parameters:
            raise ValueError(unknown(f"{model.title} parameter", name, parameters))
        if not is_number(value):
            raise ValueError(f"{parameters[name].label} {symbol(name)} must be a finite number, not {value!r}.")
    size = size_of(data)
    for name, value in values.items():
        if rule := parameters[name].axis.refusal(value, size, values):
            raise ValueError(f"{parameters[name].label} {symbol(name)} must be {rule}, not {value:.6g}.")
    return {name: float(value) for name, value in values.items()}


def batched(evaluate: Objective, width: int) -> Objective:
    """Evaluates a few rows at a time, so that memory stays small and long work can be cancelled."""
    rows = max(1, _BATCH_CELLS // max(width, 1))

    def objective(x: Array) -> Array:
        values = np.empty(len(x))
        for start in range(0, len(x), rows):
            checkpoint()
            values[start : start + rows] = evaluate(x[start : start + rows])
        return np.where(np.isfinite(values), values, -np.inf)

    return objective


def _scalar(value: Num) -> float:
    return float(np.ravel(value)[0])
