"""Draws a chart with matplotlib, without touching pyplot's global state."""

import io
import textwrap

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from srm_widgets.charts import palette
from srm_widgets.charts.chart import Axis, Chart, Layer
from srm_widgets.charts.ticks import ticks

_PATTERNS = {"solid": "-", "dashed": "--", "dotted": ":", "dash_dotted": "-."}


class _NotebookFigure(Figure):
    """Shows as a picture in a notebook even when no matplotlib backend has been set up."""

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", bbox_inches="tight")
        return picture.getvalue()


def draw(chart: Chart) -> Figure:
    """A new figure, with the legend and the notes clear of the data."""
    figure = _NotebookFigure(figsize=(8.5, 4.4), layout="constrained")
    axes = figure.add_subplot()
    axes.set_yscale("log" if chart.y.log else "linear")
    if chart.future is not None and chart.future < chart.x.high:
        axes.axvspan(chart.future, chart.x.high, color=palette.DATA, alpha=0.12, linewidth=0, label="Future")
    for layer in chart.layers:
        _draw_layer(axes, layer.outlined(), chart.y)
    for target, axis in ((axes.xaxis, chart.x), (axes.yaxis, chart.y)):
        marks = ticks(axis)
        target.set_ticks(list(marks), list(marks.values()))
        target.set_ticks([], minor=True)
        target.set_label_text(_plain(axis.label))
    axes.set(xlim=(chart.x.low, chart.x.high), ylim=(chart.y.low, chart.y.high))
    axes.set_title(_plain(chart.title), loc="left")
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize="small")
    if chart.notes:
        figure.supxlabel(_plain(textwrap.fill(" ".join(chart.notes), 130)), x=0.01, ha="left", fontsize="small")
    return figure


def _draw_layer(axes: Axes, layer: Layer, y_axis: Axis) -> None:
    label, colour, alpha = _plain(layer.label), layer.colour, layer.opacity
    if layer.upper is not None:
        low, high = (y_axis.drawable(side, clamp=True) for side in (layer.y, layer.upper))
        axes.fill_between(layer.x, low, high, label=label, color=colour, alpha=alpha, linewidth=0)
    elif layer.kind == "points":
        axes.plot(layer.x, y_axis.drawable(layer.y), "o", label=label, color=colour, alpha=alpha, markersize=3)
    else:
        axes.plot(
            layer.x,
            y_axis.drawable(layer.y),
            _PATTERNS[layer.dash],
            drawstyle="steps-post" if layer.kind == "steps" else "default",
            label=label,
            color=colour,
            alpha=alpha,
            linewidth=0.75 * layer.width,
        )


def _plain(text: str) -> str:
    """Keeps a user's dollar signs from starting mathematics."""
    return text.replace("$", r"\$")
