"""A chart as plain data. The live plot and the static figure both draw this."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from srm_widgets._numeric import Array, Num, is_number, spread_indices
from srm_widgets._text import number

Dash = Literal["solid", "dashed", "dotted", "dash_dotted"]
Zoom = tuple[float, float, float, float]
"""The lowest and highest x, then the lowest and highest y."""

MOST_POINTS = 1000
_NARROWEST = 1e-6


@dataclass(frozen=True, eq=False)
class Layer:
    """One thing drawn. For "steps", y[i] holds from x[i] to x[i + 1]; a "band" runs from y up to `upper`.

    A layer whose key is "unread" has no one value at an x, and is left out of the readout.
    """

    key: str
    label: str
    kind: Literal["line", "steps", "points", "band", "bars"]
    x: Array
    y: Array
    colour: str
    upper: Array | None = None
    dash: Dash = "solid"
    width: float = 2.0
    opacity: float = 1.0

    @classmethod
    def of(cls, label: str, kind: Any, x: Any, y: Any, colour: str, upper: Any = None, **look: Any) -> "Layer":
        """A layer from any sequences, thinned to as many points as are worth drawing."""
        kept = spread_indices(len(x), MOST_POINTS)
        x, y, upper = (None if side is None else np.asarray(side, float)[kept] for side in (x, y, upper))
        return cls(look.pop("key", label), label, kind, x, y, colour, upper, **look)

    def outlined(self) -> "Layer":
        """Bars, which stand at x = whole numbers, as the band that outlines them. Any other layer as it is."""
        if self.kind != "bars":
            return self
        x = (self.x[:, None] + np.array([-0.42, -0.42, 0.42, 0.42])).ravel()
        return replace(self, kind="band", x=x, y=0 * x, upper=(self.y[:, None] * np.array([0, 1, 1, 0])).ravel())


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

    @classmethod
    def around(
        cls, title: str, x: Axis | str, y: Axis | str, layers: Iterable[Layer], *notes: str, future: float | None = None
    ) -> "Chart":
        """A chart in which an axis that is given only a label takes in 0 and all that is drawn."""
        layers = tuple(layers)
        drawn = [layer.outlined() for layer in layers]
        if isinstance(x, str):
            x = _spanning(x, [layer.x for layer in drawn], 0.0)
        if isinstance(y, str):
            y = _spanning(y, [side for layer in drawn for side in (layer.y, layer.upper) if side is not None], 0.05)
        return cls(title, x, y, layers, future, tuple(filter(None, notes)))

    def seen(self, log_y: bool, zoom: Zoom | None) -> "Chart":
        """On a log axis, if nothing is negative, and zoomed."""
        x, y = self.x, self.y
        if log_y and y.low >= 0 and not y.log:
            least = min((layer.y[layer.y > 0].min(initial=y.high / 10) for layer in self.layers), default=y.high / 10)
            y = Axis(y.label, float(max(least, 1e-6 * y.high)) / 1.3, 1.25 * y.high, log=True)
        if zoom:
            x = replace(x, low=zoom[0], high=zoom[1])
            y = replace(y, low=zoom[2], high=zoom[3]) if zoom[2] > 0 or not y.log else y
        return replace(self, x=x, y=y)

    def window(self, left: float, right: float, bottom: float, top: float) -> Zoom:
        """The zoom to these shares of the chart."""
        return (*self.x.stretch(left, right), *self.y.stretch(bottom, top))

    def values_at(self, x: float) -> list[tuple[Layer, tuple[float, ...]]]:
        """What each layer shows at x: one value, or two for a band. Layers with nothing there are left out."""
        found = []
        for layer in self.layers:
            if not len(layer.x) or layer.key == "unread":
                continue
            values: tuple[float, ...] = ()
            if layer.kind in ("points", "bars"):
                nearest = int(np.abs(layer.x - x).argmin())
                if abs(layer.x[nearest] - x) <= max(0.02 * (self.x.high - self.x.low), 0.5 * (layer.kind == "bars")):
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


def _spanning(label: str, arrays: list[Array], margin: float) -> Axis:
    values = np.concatenate([[0.0], *arrays])
    low, high = (float(end(values[np.isfinite(values)])) for end in (np.min, np.max))
    room = margin * (high - low)
    return Axis(label, low - room * (low < 0), high + room if high > low else 1.0)


def checked_zoom(zoom: Any) -> Zoom | None:
    """A zoom, or None for none."""
    if zoom is None:
        return None
    if isinstance(zoom, tuple | list) and len(zoom) == 4 and all(map(is_number, zoom)):
        left, right, bottom, top = map(float, zoom)
        if left < right and bottom < top:
            return left, right, bottom, top
    raise ValueError(f"A zoom is (lowest x, highest x, lowest y, highest y), or None; not {zoom!r}.")
