"""A chart as plain data. The live plot and the static figure both draw this."""

import datetime
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from srm_widgets._numeric import Array, Num, is_number
from srm_widgets._text import number

Dash = Literal["solid", "dashed", "dotted", "dash_dotted"]
Zoom = tuple[float, float, float, float]
"""The lowest and highest x, then the lowest and highest y."""

_NARROWEST = 1e-6


@dataclass(frozen=True, eq=False)
class Layer:
    """One thing drawn. For "steps", y[i] holds from x[i] to x[i + 1]; a "band" runs from y up to `upper`."""

    key: str
    label: str
    kind: Literal["line", "steps", "points", "band"]
    x: Array
    y: Array
    colour: str
    upper: Array | None = None
    dash: Dash = "solid"
    width: float = 2.0
    opacity: float = 1.0


class Calendar(NamedTuple):
    """The date at 0 on an axis, and the seconds in one of its units."""

    start: datetime.datetime
    seconds: float

    def date(self, value: float) -> datetime.datetime:
        latest = (datetime.datetime(9000, 1, 1) - self.start.replace(tzinfo=None)).total_seconds()
        return self.start + datetime.timedelta(seconds=min(value * self.seconds, latest))


@dataclass(frozen=True)
class Axis:
    """An axis's name, with its unit, and its range."""

    label: str
    low: float
    high: float
    log: bool = False
    calendar: Calendar | None = None

    def text(self, value: float) -> str:
        """A value on this axis, as a number or a date."""
        if self.calendar is None:
            return number(value)
        brief = (self.high - self.low) * self.calendar.seconds < 20 * 86_400
        return self.calendar.date(value).strftime("%Y-%m-%d %H:%M" if brief else "%Y-%m-%d")

    def at(self, share: float) -> float:
        """The value that lies this share of the way along the axis."""
        if self.log:
            return float(self.low * (self.high / self.low) ** share)
        return self.low + share * (self.high - self.low)

    def share(self, values: Num) -> Num:
        """The inverse of `at`."""
        if self.log:
            return np.log(values / self.low) / np.log(self.high / self.low)
        return (values - self.low) / (self.high - self.low)

    def stretch(self, start: float, stop: float) -> tuple[float, float]:
        """The range between two shares. It is kept from going below 0, and from growing too narrow to label."""
        low, high = self.at(start), self.at(stop)
        if high - low < _NARROWEST * abs(high):
            return self.low, self.high
        return (0.0, high - low) if low < 0 <= self.low else (low, high)

    def drawable(self, values: Array, *, clamp: bool = False) -> Array:
        """Values that are safe to hand to a renderer: one infinity, or a zero on a log axis, would ruin the plot.

        Values far off the axis are brought nearer. Those with no place on it become gaps, unless `clamp` is set.
        """
        near: Array = np.clip(np.asarray(values, float), self.at(-5), self.at(6))
        if clamp:
            return near
        placeless = ~np.isfinite(values) | (self.log & (values <= 0))
        return np.where(placeless, np.nan, near)


@dataclass(frozen=True, eq=False)
class Chart:
    """Layers from back to front. Everything right of `future` is extrapolation."""

    title: str
    x: Axis
    y: Axis
    layers: tuple[Layer, ...]
    future: float | None = None
    notes: tuple[str, ...] = ()

    def window(self, left: float, right: float, bottom: float, top: float) -> Zoom:
        """The zoom to these shares of the chart."""
        return (*self.x.stretch(left, right), *self.y.stretch(bottom, top))

    def values_at(self, x: float) -> list[tuple[Layer, tuple[float, ...]]]:
        """What each layer shows at x: one value, or two for a band. Layers with nothing there are left out."""
        found = []
        for layer in self.layers:
            if not len(layer.x):
                continue
            values: tuple[float, ...] = ()
            if layer.kind == "points":
                nearest = int(np.abs(layer.x - x).argmin())
                if abs(layer.x[nearest] - x) <= 0.02 * (self.x.high - self.x.low):
                    values = (float(layer.y[nearest]),)
            elif not layer.x[0] <= x <= layer.x[-1]:
                continue
            elif layer.kind == "steps":
                values = (float(layer.y[np.searchsorted(layer.x, x, side="right") - 1]),)
            else:
                sides = (layer.y,) if layer.upper is None else (layer.y, layer.upper)
                values = tuple(float(np.interp(x, layer.x, side)) for side in sides)
            if values and not np.isnan(values).any():
                found.append((layer, values))
        return found


def checked_zoom(zoom: Any) -> Zoom | None:
    """A zoom, or None for none."""
    if zoom is None:
        return None
    if isinstance(zoom, tuple | list) and len(zoom) == 4 and all(map(is_number, zoom)):
        left, right, bottom, top = map(float, zoom)
        if 0 <= left < right and bottom < top:
            return left, right, bottom, top
    raise ValueError(f"A zoom is (lowest x, highest x, lowest y, highest y), with x from 0, or None; not {zoom!r}.")
