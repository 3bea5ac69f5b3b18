"""Draws a chart with matplotlib, without touching pyplot's global state."""

import io
import re
import textwrap
import threading
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from srm_widgets.charts import palette
from srm_widgets.charts.chart import Axis, Chart, Layer
from srm_widgets.charts.ticks import ticks

_DRAWING = threading.Lock()
_WIDTH, _HEIGHT, _LEGEND_LETTERS = 8.5, 4.4, 30
_PATTERNS = {"solid": "-", "dashed": "--", "dotted": ":", "dash_dotted": "-."}
_FORBIDDEN = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SAVING: dict[str, dict[str, Any]] = {
    "svg": {"metadata": {"Date": None}},
    "png": {"metadata": {"Software": None}, "pil_kwargs": {"compress_level": 3}},  # Twice as quick, and 4% larger.
}
_SVG: dict[Any, str] = {"svg.hashsalt": "srm", "svg.fonttype": "none"}
"""Words are kept as words, which can be searched and edited, and are far quicker to write than their outlines."""


class _NotebookFigure(Figure):
    """Shows as a picture in a notebook even when no matplotlib backend has been set up."""

    def _repr_png_(self) -> bytes:
        return picture(self, "png")


def picture(figure: Figure, kind: str) -> bytes:
    """The figure as a "png" or an "svg" file. The same figure gives the same bytes."""
    file = io.BytesIO()
    with _DRAWING, warnings.catch_warnings(), matplotlib.rc_context(_SVG):
        # A letter that the font lacks is drawn as a box, which says enough.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(file, format=kind, dpi=100, **_SAVING[kind])
    return file.getvalue()


def sliders(rows: Sequence[tuple[str, float]]) -> Figure:
    """A still picture of sliders: each has its words, and how far along it stands."""
    figure = _NotebookFigure(figsize=(4.5, 0.15 + 0.55 * len(rows)))
    axes = figure.add_axes((0.04, 0, 0.92, 1), xlim=(0, 1), ylim=(len(rows) - 0.6, -0.8))
    axes.set_axis_off()
    for k, (words, share) in enumerate(rows):
        axes.text(0, k - 0.3, _plain(words), fontsize="small")
        axes.plot([0, 1], [k, k], color=palette.GREY, linewidth=3, alpha=0.5)
        axes.plot(share, k, "o", color=palette.MAIN, markersize=9, clip_on=False)
    return figure


def draw(chart: Chart) -> Figure:
    """A new figure, with the legend and the notes clear of the data."""
    title, notes = textwrap.fill(chart.title, 80), textwrap.fill(" ".join(chart.notes), 125)
    figure = _NotebookFigure(figsize=(_WIDTH, _HEIGHT))
    axes = figure.add_subplot()
    figure.subplots_adjust(**_margins(chart, title, notes))
    _draw_chart(axes, chart, title)
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize="small")
    if notes:
        figure.supxlabel(_plain(notes), x=0.01, ha="left", fontsize="small")
    return figure


def draw_on(axes: Axes, chart: Chart) -> Figure:
    """Draws on a user's own axes, with the legend inside them and the notes beneath."""
    figure, (width, _) = room_in(axes)
    _draw_chart(axes, chart, textwrap.fill(chart.title, max(int(13 * width), 20)))
    axes.legend(frameon=False, fontsize="small")
    if notes := textwrap.fill(" ".join(chart.notes), max(int(18 * width), 20)):
        under = ("axes fraction", axes.xaxis.label)
        axes.annotate(_plain(notes), (0, -0.3), xycoords=under, va="top", fontsize="x-small", annotation_clip=False)
    return figure


def room_in(axes: Axes) -> tuple[Figure, tuple[float, float]]:
    """The figure that holds a user's axes, and their width and height in inches."""
    if not isinstance(axes, Axes):
        raise TypeError(f"ax= takes one matplotlib Axes, not {type(axes).__name__}. From plt.subplots(1, 2), pick one.")
    figure = axes.figure.figure  # The axes may be in a subfigure.
    return figure, (axes.bbox.width / figure.dpi, axes.bbox.height / figure.dpi)


def _draw_chart(axes: Axes, chart: Chart, title: str) -> None:
    axes.set_yscale("log" if chart.y.log else "linear")
    if chart.future is not None and chart.future < chart.x.high:
        axes.axvspan(chart.future, chart.x.high, color=palette.GREY, alpha=0.12, linewidth=0, label="Future")
    for layer in chart.layers:
        _draw_layer(axes, layer.outlined(), chart.y)
    for target, axis in ((axes.xaxis, chart.x), (axes.yaxis, chart.y)):
        marks = ticks(axis)
        target.set_ticks(list(marks), list(marks.values()))
        target.set_ticks([], minor=True)
        target.set_label_text(_plain(axis.label))
    axes.set(xlim=(chart.x.low, chart.x.high), ylim=(chart.y.low, chart.y.high))
    axes.set_title(_plain(title), loc="left", y=1, fontsize="medium")
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)


def _margins(chart: Chart, title: str, notes: str) -> dict[str, float]:
    """Worked out in inches from the lengths of the text. A layout engine would treble the time that a picture takes."""
    labels = ["Future", *(line for layer in chart.layers for line in textwrap.wrap(layer.label, _LEGEND_LETTERS))]
    left = 0.42 + 0.09 * max(map(len, ticks(chart.y).values()), default=0)
    right = 0.65 + 0.072 * max(map(len, labels))
    top, bottom = 0.16 + 0.17 * len(title.splitlines()), 0.55 + 0.15 * len(notes.splitlines())
    return {
        "left": left / _WIDTH,
        "right": 1 - right / _WIDTH,
        "top": 1 - top / _HEIGHT,
        "bottom": min(bottom / _HEIGHT, 0.5),
    }


def _draw_layer(axes: Axes, layer: Layer, y_axis: Axis) -> None:
    label, colour, alpha = (
        _plain(textwrap.fill(layer.label, _LEGEND_LETTERS)),
        palette.on_paper(layer.colour),
        layer.opacity,
    )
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
    """Keeps a user's dollar signs from starting mathematics, and letters that XML forbids from spoiling an SVG."""
    return _FORBIDDEN.sub("\ufffd", text).replace("$", r"\$")
