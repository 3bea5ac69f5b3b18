"""Draws a chart with bqplot. Marks are reused and only what has changed is sent, so a drag stays smooth."""

import re
import warnings
from collections.abc import Callable
from html import escape
from typing import Any

import numpy as np

from srm_widgets._numeric import Array
from srm_widgets._text import number
from srm_widgets.charts.chart import Axis, Chart, Layer, Zoom
from srm_widgets.charts.ticks import ticks
from srm_widgets.widgets.parts import bare_widgets as w
from srm_widgets.widgets.parts import markup
from srm_widgets.widgets.parts.controls import Pool, styled
from srm_widgets.widgets.parts.download import picture_buttons
from srm_widgets.widgets.parts.pointer import Pointer

with warnings.catch_warnings():
    warnings.simplefilter("ignore", DeprecationWarning)
    import bqplot as bq

_Axis, _Figure, _Lines, _Scatter = map(w.deferred, (bq.Axis, bq.Figure, bq.Lines, bq.Scatter))
_MARGIN = {"top": 8, "right": 14, "bottom": 42, "left": 66}
_PATTERNS = {"solid": "none", "dashed": "6 4", "dotted": "2 3", "dash_dotted": "7 3 2 3"}
_EXTRA = "var(--srm-extra, 0px) * var(--srm-share, 1)"
"""A chart's share of the room that is gained by filling the window."""
_GRID = 1000
"""bqplot's scales run from 0 to this whatever the axis, so a change of range or to logarithms swaps no scale."""


class LiveChart(w.VBox):  # type: ignore[misc]
    """A figure with its legend and notes below it. If `zoom` is given, it is called with the user's zooms."""

    def __init__(self, height: int, zoom: Callable[[Zoom | None], object] | None = None) -> None:
        self.chart: Chart | None = None
        self._zoom = zoom
        self._x, self._y = (bq.LinearScale(min=0, max=_GRID, allow_padding=False) for _ in "xy")
        scales = {"x": self._x, "y": self._y}
        self._lines = Pool(lambda: _Lines(scales=scales))
        self._bands = Pool(lambda: _Lines(scales=scales, fill="between", stroke_width=0, opacities=[0, 0]))
        self._points = Pool(lambda: _Scatter(scales=scales, default_size=16, stroke_width=0))
        self._figure = _Figure(
            axes=[
                _Axis(scale=self._x, side="bottom", label_offset="34px"),
                _Axis(scale=self._y, side="left", label_offset="52px"),
            ],
            fig_margin=_MARGIN,
            padding_y=0,
            display_toolbar=False,
            layout={"width": "100%", "height": f"calc({height}px + {_EXTRA})", "margin": "0"},
        )
        self._pointer = styled(Pointer(_MARGIN, self._read, self._zoom_to if zoom else None), "pointer")
        self._legend = w.HTML()
        self._saves = styled(w.HBox(picture_buttons(self._still)), "saves")
        self._canvas = styled(w.Box(), "canvas")
        super().__init__([self._canvas, self._legend])
        styled(self, "chart")

    def draw(self, chart: Chart) -> None:
        before, self.chart = self.chart, chart
        if before is None or (before.x, before.y) != (chart.x, chart.y):
            for drawn, axis in zip(self._figure.axes, (chart.x, chart.y), strict=True):
                _label_axis(drawn, axis)
        used: dict[Pool[Any], int] = {}
        marks = []
        for layer in map(Layer.outlined, chart.layers):
            pool = {"band": self._bands, "points": self._points}.get(layer.kind, self._lines)
            used[pool] = used.get(pool, 0) + 1
            marks.append(pool.take(used[pool])[-1])
            _assign(marks[-1], **_mark_traits(layer, chart))
        self._figure.marks = marks
        future = None if chart.future is None else float(chart.x.share(chart.future))
        _assign(self._pointer, future=future, label=chart.title)
        # bqplot stumbles if an axis changes before the figure has had a size, so it is put in place once it is drawn.
        self._canvas.children = [self._figure, self._pointer, self._saves]
        entries = "".join(map(_legend_entry, reversed(chart.layers)))
        notes = markup.text(" ".join(chart.notes), "muted")
        self._legend.value = f'<div class="srm-legend tex2jax_ignore mathjax_ignore">{entries}</div>{notes}'

    def _still(self) -> tuple[str, Any]:
        from srm_widgets.charts import static

        assert self.chart is not None
        name = re.sub(r"\W+", "_", self.chart.title.lower()).strip("_")
        return name, static.draw(self.chart)

    def _read(self, share: float) -> dict[str, Any]:
        if self.chart is None:
            return {"heading": "", "rows": []}
        x = self.chart.x.at(share)
        rows = [
            {"label": layer.label, "value": " to ".join(map(number, values)), "colour": layer.colour}
            for layer, values in reversed(self.chart.values_at(x))
        ]
        return {"heading": f"{self.chart.x.label}: {self.chart.x.text(x)}", "rows": rows}

    def _zoom_to(self, shares: list[float] | None) -> None:
        if self._zoom and self.chart:
            self._zoom(None if shares is None else self.chart.window(*shares))


def _label_axis(drawn: Any, axis: Axis) -> None:
    labels = {round(float(_GRID * axis.share(at)), 3) + 0.0: label for at, label in ticks(axis).items()}
    # bqplot words new ticks with the labels that it has at that moment, so the labels must arrive first.
    # The ticks that are about to go are blanked, lest they show their places on the grid.
    leaving = dict.fromkeys(() if drawn.tick_values is None else drawn.tick_values, " ")
    drawn.tick_labels = {f"{at:.7g}": label for at, label in (leaving | labels).items()}
    _assign(drawn, label=axis.label, tick_values=np.array(list(labels)))


def _mark_traits(layer: Layer, chart: Chart) -> dict[str, Any]:
    x, y = _placed(chart.x, layer.x), _placed(chart.y, layer.y)
    if layer.upper is not None:
        sides = np.array([_placed(chart.y, side, clamp=True) for side in (layer.y, layer.upper)])
        known = ~np.isnan(sides).any(axis=0)
        colours = {"colors": [layer.colour], "fill_colors": [layer.colour], "fill_opacities": [layer.opacity]}
        return {"x": x[known], "y": sides[:, known], **colours}
    look = {"colors": [layer.colour], "opacities": [layer.opacity]}
    if layer.kind == "points":
        known = ~np.isnan(y)
        return {"x": x[known], "y": y[known], **look}
    y, x = np.where(np.isnan(x), np.nan, y), np.nan_to_num(x)
    if layer.kind == "steps":
        # Drawn corner by corner, so that a step with no place on a log axis takes no neighbour with it.
        x, y = np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]
    # bqplot puts a line's label at its last point, and logs an error if that is a gap.
    stop = np.flatnonzero(~np.isnan(y)).max(initial=-1) + 1
    x, y = (x[:stop], y[:stop]) if stop else (np.zeros(1), np.full(1, -_GRID, float))
    return {"x": x, "y": y, "stroke_width": layer.width, "line_style": layer.dash, **look}


def _placed(axis: Axis, values: Array, *, clamp: bool = False) -> Array:
    placed: Array = _GRID * axis.share(axis.drawable(values, clamp=clamp))
    return placed


def _assign(widget: Any, **traits: Any) -> None:
    """Sends the traits that differ, in one message."""
    with widget.hold_sync():
        for name, value in traits.items():
            old = getattr(widget, name)
            if not (isinstance(value, np.ndarray) and old is not None and np.array_equal(old, value, equal_nan=True)):
                setattr(widget, name, value)


def _legend_entry(layer: Layer) -> str:
    paint = f'"{escape(layer.colour)}" opacity="{layer.opacity}"'
    if layer.kind in ("band", "bars"):
        shape = f'<rect width="22" height="10" fill={paint}/>'
    elif layer.kind == "points":
        shape = f'<circle cx="11" cy="5" r="3" fill={paint}/>'
    else:
        pen = f'stroke-width="{layer.width}" stroke-dasharray="{_PATTERNS[layer.dash]}"'
        shape = f'<path d="M0 5H22" {pen} stroke={paint}/>'
    return f'<span><svg width="22" height="10" aria-hidden="true">{shape}</svg>{escape(layer.label)}</span>'
