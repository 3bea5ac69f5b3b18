"""The charts of a fit: the data, the curve, its band, and other models beside it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from srm_widgets._numeric import Array, Num, positive
from srm_widgets._text import listed, number, one_unit, rounded, units, unknown
from srm_widgets.charts import palette
from srm_widgets.charts.chart import Axis, Chart, Layer, Zoom
from srm_widgets.data import clock, observed, speech
from srm_widgets.data.records import Record
from srm_widgets.fitting.confidence_region import BAND_LEVEL, envelope
from srm_widgets.fitting.paper_views import paper_of
from srm_widgets.fitting.problem import METHODS
from srm_widgets.fitting.solution import UNBOUNDED_RATIO, Solution
from srm_widgets.models.base import Model, Point
from srm_widgets.models.lookup import colours, rank

_FUTURE = 0.5
_POINTS = 160


class View(NamedTuple):
    """`curve` takes the model, x, a point, the record and the mission. The label is filled in with their units."""

    title: str
    label: str
    curve: Callable[[Model, Array, Point, Record, float], Num]


VIEWS = {
    "cumulative": View("Cumulative failures", "Cumulative failures", lambda model, t, point, *_: model.mean(t, point)),
    "intensity": View(
        "Failure intensity", "Failure intensity (per {unit})", lambda model, t, point, *_: model.intensity(t, point)
    ),
    "gaps": View(
        "Time between failures",
        "Time between failures ({units})",
        lambda model, t, point, *_: 1 / model.intensity(t, point),
    ),
    "reliability": View(
        "Reliability over a mission",
        "Chance of no failure in {mission}",
        lambda model, t, point, data, mission: np.exp(model.mean(t, point) - model.mean(t + mission, point)),
    ),
    "mission": View(
        "Reliability by mission length",
        "Chance of no failure",
        lambda model, length, point, data, _: model.reliability(length, point, data),
    ),
    "remaining": View("Remaining faults", "Remaining faults", lambda model, t, point, *_: model.remaining(t, point)),
}


class Ceiling(Protocol):
    """A bound on the intensity."""

    @property
    def faults(self) -> float: ...
    def intensity(self, use: Array) -> Num: ...
    def holds_for(self, data: Record) -> bool: ...


def view_titles(model: Model) -> dict[str, str]:
    """The views that a model's fits have, by name."""
    paper = paper_of(model)
    return {name: view.title for name, view in VIEWS.items()} | dict(paper.views if paper else {})


def usual_mission(data: Record) -> float:
    """A round length of time, a little under the mean gap."""
    return rounded(data.end / max(data.n_failures, 1))


@dataclass(frozen=True)
class Scene:
    """All of a chart that stays still while a slider moves: the axes, the band and the other models."""

    best: Solution
    overlays: tuple[Solution, ...] = ()
    view: str = "cumulative"
    mission: float | None = None
    log_y: bool = False
    zoom: Zoom | None = None
    worst_case: Ceiling | None = None
    faults_left: int | None = None

    def __post_init__(self) -> None:
        if self.view not in view_titles(self.best.model):
            raise ValueError(unknown("view", self.view, view_titles(self.best.model)))
        if self.mission is not None:
            positive(self.mission, "The mission")

    def chart(self, shown: Solution) -> Chart:
        """The scene with this fit in front. If it was set by hand, the best fit stays behind it as a ghost."""
        if self.view not in VIEWS:
            return self._own(shown)
        if self.view == "remaining" and not self._bounded(self.best):
            if self._bounded(shown):
                return replace(self, best=shown, overlays=()).chart(shown)
            note = (
                f"{shown.model.title} gives no bound on the remaining faults here, so this shows cumulative failures. "
                "Choose a model with a finite total to see them."
            )
            return replace(self._cumulative.chart(shown), notes=(note,))
        layers = [*self._band, self._observed(shown), *self._others]
        label = shown.model.title
        if shown is not self.best:
            layers.append(_ghost(self._best_line))
            layers.append(self._line(shown, "fit", f"{label}, set by hand"))
        else:
            layers.append(self._best_line)
        if self.view != "mission" and (name := shown.model.break_name):
            layers.append(self._break(shown.params[name]))
        future = None if self.view == "mission" else self.best.data.end
        chart = Chart(VIEWS[self.view].title, self._x_axis, self._y_axis, tuple(layers), future, self._notes)
        return _under(self.worst_case, chart, self.best.data) if self.worst_case and self.view == "intensity" else chart

    def _break(self, time: float) -> Layer:
        x, y = np.full(2, time), np.array([self._y_axis.low, self._y_axis.high])
        label = f"Change of pace, at {clock.when(self.best.data, float(f'{time:.4g}'))}"
        return Layer("unread", label, "line", x, y, palette.GREY, dash="dash_dotted")

    def _own_chart(self, fit: Solution) -> Chart:
        paper = paper_of(fit.model)
        assert paper is not None
        return paper.chart(fit, self.view, self.faults_left)

    def _own(self, shown: Solution) -> Chart:
        try:
            chart = self._own_chart(shown)
        except ValueError as error:
            return replace(self._cumulative.chart(shown), notes=(f"{error} This shows cumulative failures instead.",))
        if shown is not self.best and (best := self._best_own):
            ghosts = [_ghost(layer) for layer in best.layers if layer.key == "fit"]
            x, y = (
                replace(ours, low=min(ours.low, theirs.low), high=max(ours.high, theirs.high))
                for ours, theirs in ((chart.x, best.x), (chart.y, best.y))
            )
            chart = replace(chart, x=x, y=y, layers=(*ghosts, *chart.layers))
        return chart.seen(self.log_y, self.zoom)

    @cached_property
    def _best_own(self) -> Chart | None:
        try:
            return self._own_chart(self.best)
        except ValueError:
            return None

    @cached_property
    def _cumulative(self) -> "Scene":
        return replace(self, view="cumulative")

    @cached_property
    def _mission(self) -> float:
        return self.mission or usual_mission(self.best.data)

    @cached_property
    def _x_axis(self) -> Axis:
        data = self.best.data
        axis = observed.time_axis(data, (1 + _FUTURE) * data.end)
        if self.view == "mission":
            label = f"Length of a mission that starts now ({units(data.unit)})"
            axis = Axis(label, 0.0, min(max(4 * self.best.mttf, 1e-6 * data.end), 2 * data.end))
        return replace(axis, low=max(self.zoom[0], 0.0), high=max(self.zoom[1], 1e-300)) if self.zoom else axis

    @cached_property
    def _x(self) -> Array:
        """Closest together at the left, where the curves bend most."""
        axis = self._x_axis
        x = axis.low + (axis.high - axis.low) * np.linspace(0, 1, _POINTS) ** 1.6
        end = self.best.data.end
        return np.union1d(x, [end]) if axis.low < end < axis.high else x

    @cached_property
    def _y_axis(self) -> Axis:
        """Fitted to the data and the best fit alone, so that it holds still during a drag."""
        data = self.best.data
        mission = speech.stated(data, self._mission)
        label = VIEWS[self.view].label.format(unit=one_unit(data.unit), units=units(data.unit), mission=mission)
        if self.zoom and (self.zoom[2] > 0 or not self.log_y):
            return Axis(label, self.zoom[2], self.zoom[3], self.log_y)
        seen = self._observed(self.best).y
        curves = [layer.y for layer in (self._best_line, *self._others)]
        tops = [layer.upper for layer in self._band if layer.upper is not None]
        # Some curves soar at the very start, or far in the future; those parts may run off the chart.
        weighty = self._x >= self._x_axis.at(0.02 if self.view != "remaining" else 0)
        if self.view == "gaps":
            weighty &= self._x <= data.end
        values = np.concatenate([seen, *(curve[weighty] for curve in curves)])
        values = values[np.isfinite(values) & (values > 0)]
        low, high = (values.min(), values.max()) if len(values) else (0.1, 1.0)
        if self.view in ("cumulative", "remaining"):
            high = min(max([high, *(top.max() for top in tops)]), 1.3 * high)
        if self.view != "remaining" and (seen > 0).any():
            high = min(high, 3 * seen.max())
        if self.view in ("reliability", "mission"):
            high = 1.0
        if self.log_y:
            return Axis(label, float(max(min(low, high / 10), 1e-6 * high)) / 1.3, 1.3 * float(high), log=True)
        return Axis(label, 0.0, 1.04 * float(high))

    def _curve(self, model: Model, point: Point) -> Num:
        with np.errstate(all="ignore"):
            return VIEWS[self.view].curve(model, self._x, point, self.best.data, self._mission)

    def _line(self, fit: Solution, key: str, label: str) -> Layer:
        y = self._curve(fit.model, fit.point)
        return Layer(key, label, "line", self._x, y, palette.colour(rank(fit.model)), width=2.5)

    @cached_property
    def _best_line(self) -> Layer:
        return self._line(self.best, "fit", self.best.model.title)

    @cached_property
    def _others(self) -> list[Layer]:
        paints = colours(fit.model for fit in (self.best, *self.overlays))[1:]
        return [
            replace(self._line(fit, fit.model.key, fit.model.title), colour=colour, dash=palette.dash(place))
            for place, (fit, colour) in enumerate(zip(self.overlays, paints, strict=True))
            if self._drawn(fit)
        ]

    @cached_property
    def _band(self) -> list[Layer]:
        model, members = self.best.model, self.best.plausible
        if members is None:
            return []
        low, high = envelope(members, lambda point: self._curve(model, point))
        if self.view == "remaining":
            high = np.where(high > UNBOUNDED_RATIO * self.best.data.n_failures, np.inf, high)
        label = f"{BAND_LEVEL:.0%} confidence band"
        return [Layer("band", label, "band", self._x, low, self._best_line.colour, upper=high, opacity=0.16)]

    def _observed(self, shown: Solution) -> Layer:
        layer = self._data
        if self.view != "remaining":
            return layer
        # Each failure removes as many faults as the curve says: one, but for a fault reduction factor.
        fit = shown if self._bounded(shown) else self.best
        with np.errstate(all="ignore"):
            total, left = fit.model.remaining(np.array([0, fit.data.end]), fit.point)
            removed = np.nan_to_num((total - left) / fit.mean(np.array([fit.data.end]))[0], nan=1)
        return replace(layer, label="Model's total less observed", y=total - removed * layer.y)

    @cached_property
    def _data(self) -> Layer:
        data, window = self.best.data, self._x_axis
        if self.view == "intensity":
            return observed.rate_layer(data, window)
        if self.view == "gaps":
            return observed.gap_layer(data, window)
        if self.view == "reliability":
            rates = observed.rate_layer(data, window, pooled=True)
            return replace(rates, label="At each period's observed rate", y=np.exp(-rates.y * self._mission))
        if self.view == "mission":
            recent = observed.observed_rates(data, pooled=True)[1][-1]
            label = "At the last period's observed rate"
            return Layer("data", label, "line", self._x, np.exp(-recent * self._x), palette.DATA, width=1.5)
        return observed.cumulative_layer(data, window)

    @cached_property
    def _notes(self) -> tuple[str, ...]:
        notes = []
        if self._band:
            notes.append(
                "The band is where the best-fit curve may lie if the model is right (profile likelihood). "
                "It is no forecast: real failures scatter more widely."
            )
            if self.best.problem.seeks_break:
                notes.append("It takes the time of the change as known.")
        elif self.best.problem.method != "ml":
            notes.append(f"A fit by {METHODS[self.best.problem.method]} has no band; maximum likelihood gives one.")
        if any(fit.data.n_failures != self.best.data.n_failures for fit in self.overlays):
            notes.append("Some of these models count every failure, and some only each fault's first.")
        if not self.best.model.takes_counts and self.view != "mission":
            notes.append("The curve is the average course from time 0; the figures for now use the failures seen.")
        if missing := [fit.model.title for fit in self.overlays if not self._drawn(fit)]:
            why = "no usable fit, or no bound on the faults" if self.view == "remaining" else "no usable fit"
            notes.append(f"Not drawn ({why}): {listed(missing)}.")
        return tuple(notes)

    def _drawn(self, fit: Solution) -> bool:
        return fit.status != "failed" and (self.view != "remaining" or self._bounded(fit))

    @staticmethod
    def _bounded(fit: Solution) -> bool:
        return math.isfinite(fit.remaining_faults)


def _ghost(layer: Layer) -> Layer:
    return replace(layer, key="ghost", label="Best fit", width=6, opacity=0.3 * layer.opacity)


def _under(bound: Ceiling, chart: Chart, data: Record) -> Chart:
    if not bound.holds_for(data):
        note = f"The worst case is void, and not drawn: more than {number(bound.faults)} faults have been found."
        return replace(chart, notes=(*chart.notes, note))
    use = chart.x.low + (chart.x.high - chart.x.low) * np.linspace(0.01, 1, 160) ** 2
    label = f"Worst case for {number(bound.faults)} faults"
    layer = Layer("worst_case", label, "line", use, bound.intensity(use), palette.WARNING, dash="dotted")
    return replace(chart, layers=(layer, *chart.layers))
