"""Draws a diagram with matplotlib."""

import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch
from matplotlib.path import Path

from srm_widgets._numeric import Array
from srm_widgets.charts import palette
from srm_widgets.charts.diagram import BOX_HEIGHT, Arrow, Box, Diagram, is_minor
from srm_widgets.charts.static import _NotebookFigure, _plain, room_in

_WIDTH, _HEIGHT, _BARS_WIDTH, _BARS_HEIGHT = 7.2, 4.2, 2.6, 3.2
_READABLE, _MOST_INCHES = 0.68, 24
"""A figure grows until its drawing has this scale, or until a side has this length."""
_LEGIBLE = 0.25
"""The least scale at which probabilities are written on the arrows."""
_INK, _FAINT = "#555555", "#cfcfcf"
_ALONG = np.linspace(0, 1, 121)[:, None]


def draw(diagram: Diagram) -> Figure:
    """A new figure, with the graph on the left and the bars on the right; or below, if the graph needs the width."""
    centres = np.array([(box.x, box.y) for box in diagram.boxes] or [(0, 0)])
    wanted = np.minimum((np.ptp(centres, axis=0) + np.array([170, 130])) * _READABLE / 72, _MOST_INCHES)
    width, height = np.maximum(wanted, (_WIDTH, _HEIGHT))
    below = _BARS_HEIGHT if width > _WIDTH + 1 and diagram.bars else 0
    size = np.array([max(width, _WIDTH + _BARS_WIDTH) if below else width + _BARS_WIDTH + 0.2, height + below + 0.6])
    figure = _NotebookFigure(figsize=tuple(size))
    figure.suptitle(_plain(textwrap.fill(diagram.title, 110)), x=0.01, y=1 - 0.1 / size[1], ha="left")

    def axes(*inches: float) -> Axes:
        left, bottom, across, up = np.array(inches) / np.tile(size, 2)
        return figure.add_axes((left, bottom, across, up))

    if diagram.boxes:
        _draw_graph(axes(0, below, width, height), diagram, np.array([width, height]))
    if diagram.bars:
        left = (width if diagram.boxes and not below else 1) + 0.2 + 0.07 * max(len(bar.label) for bar in diagram.bars)
        tall = (below or _HEIGHT) - 0.55
        _draw_bars(axes(left, (below or height) - 0.35 - tall, size[0] - 0.1 - left, tall), diagram)
    return figure


def draw_on(axes: Axes, diagram: Diagram) -> Figure:
    """Draws the graph alone on a user's own axes."""
    figure, inches = room_in(axes)
    if diagram.boxes:
        _draw_graph(axes, diagram, np.array(inches))
    axes.set_title(_plain(textwrap.fill(diagram.title, max(int(13 * inches[0]), 20))), loc="left", fontsize="medium")
    return figure


def _colour(shade: float) -> tuple[float, float, float]:
    red, green, blue = 1 - (0.06 + 0.64 * shade) * (1 - np.array(to_rgb(palette.colour(1))))
    return red, green, blue


def _draw_bars(axes: Axes, diagram: Diagram) -> None:
    bars = diagram.bars
    drawn = axes.barh(range(len(bars)), [bar.shade for bar in bars], color=[_colour(bar.shade) for bar in bars])
    axes.bar_label(drawn, [bar.value for bar in bars], padding=3, fontsize="small")
    axes.set_yticks(range(len(bars)), [_plain(bar.label) for bar in bars], fontsize="small")
    axes.set(xticks=[], xlim=(0, 1.3), ylim=(max(len(bars), 8) - 0.4, -0.6))
    axes.tick_params(length=0)
    axes.set_title(diagram.ranked_by, loc="left", fontsize="medium")
    axes.spines[:].set_visible(False)


def _draw_graph(axes: Axes, diagram: Diagram, inches: Array) -> None:
    centres = np.array([(box.x, box.y) for box in diagram.boxes])
    halves = np.array([(box.width / 2, BOX_HEIGHT / 2) for box in diagram.boxes])
    pairs = {arrow[:2] for arrow in diagram.arrows}
    curves = [_route(arrow, centres, halves, (arrow.target, arrow.source) in pairs) for arrow in diagram.arrows]
    points = np.concatenate([centres - halves, centres + halves, *curves])
    low, high = points.min(axis=0) - 20, points.max(axis=0) + 20
    # Points to a pixel, so that the lettering shrinks with the drawing.
    scale = min(1.0, *(72 * inches / (high - low)))
    (x, y), (across, down) = (low + high) / 2, 36 * inches / scale
    axes.set(xlim=(x - across, x + across), ylim=(y + down, y - down))
    axes.set_axis_off()
    paper = {"facecolor": "white", "edgecolor": "none", "pad": scale}
    for k, (arrow, curve) in enumerate(zip(diagram.arrows, curves, strict=True)):
        weight = 1 if arrow.weight is None else 0.5 + 1.2 * arrow.weight
        minor = is_minor(arrow.weight, len(curves))
        ink, layer = (_FAINT, 1) if minor else (_INK, 2)
        axes.plot(*curve[:-2].T, color=ink, zorder=layer, linewidth=weight * scale, solid_capstyle="butt")
        head = Path(curve[[max(-4, -len(curve)), -1]])
        axes.add_patch(FancyArrowPatch(path=head, arrowstyle="-|>", mutation_scale=14 * scale, color=ink, linewidth=0))
        if scale >= _LEGIBLE and not minor:
            x, y = _label_spot(curve, [*curves[:k], *curves[k + 1 :]])
            axes.text(x, y, arrow.label, size=11 * scale, ha="center", va="center", bbox=paper)
    for box in diagram.boxes:
        _draw_box(axes, box, scale)


def _label_spot(curve: Array, others: list[Array]) -> Array:
    """A point near the middle of a curve that no other passes close to."""
    spots = curve[(len(curve) * np.array([0.45, 0.35, 0.6, 0.25, 0.7, 0.18])).astype(int)]
    crowd = np.concatenate([np.full((1, 2), np.inf), *(other[::3] for other in others)])
    room = (np.abs(spots[:, None] - crowd) / (20, 13)).max(axis=2).min(axis=1)
    return np.asarray(spots[np.minimum(room, 1).argmax()])


def _draw_box(axes: Axes, box: Box, scale: float) -> None:
    corner = (box.x - box.width / 2, box.y - BOX_HEIGHT / 2)
    edge, line = ("#e5484d", "--") if box.faulty else (_INK, "-")
    shape = FancyBboxPatch(corner, box.width, BOX_HEIGHT, "round,pad=0,rounding_size=7", zorder=3)
    shape.set(facecolor=_colour(box.shade), edgecolor=edge, linestyle=line, linewidth=scale)
    axes.add_patch(shape)
    for text, down, weight in ((box.label, -8, "bold"), (box.value, 10, "normal")):
        axes.text(box.x, box.y + down, _plain(text), size=11 * scale, weight=weight, ha="center", va="center", zorder=4)
    axes.text(corner[0], corner[1] - 4, box.role, size=10 * scale, style="italic", color=_INK)
    under, paper = box.y + BOX_HEIGHT / 2 + 3, {"facecolor": "white", "edgecolor": "none", "pad": 0}
    axes.text(box.x, under, box.remark, size=10 * scale, ha="center", va="top", color=_INK, bbox=paper)


def _route(arrow: Arrow, centres: Array, halves: Array, two_way: bool) -> Array:
    """Points along the straightest curve that keeps clear of the other boxes, from one rim to the other."""
    start, end = centres[arrow.source], centres[arrow.target]
    if (length := np.hypot(*(end - start))) == 0:
        angles = np.pi * (0.75 + 1.5 * _ALONG[::3])
        return np.asarray(start + np.hstack([12 + 15 * np.cos(angles), 15 * np.sin(angles) - BOX_HEIGHT / 2 - 11]))
    normal, ends = (end - start)[::-1] * (1, -1) / length, [arrow.source, arrow.target]
    options = []
    for bend in (20, 45, 70) if two_way else (0, 30, -30, 60, -60, 85, -85):
        curve = start + _ALONG * (end - start) + 4 * _ALONG * (1 - _ALONG) * bend * normal
        inside = (np.abs(curve[:, None] - centres) < halves + 3).all(axis=2)
        clear = ~inside[:, ends].any(axis=1)
        options.append((int(inside[clear].sum()), curve[clear] if clear.sum() > 1 else curve))
        if not options[-1][0]:
            break
    return np.asarray(min(options, key=lambda option: option[0])[1])
