"""The one palette: hues from Okabe and Ito's and Paul Tol's colour-blind-safe sets that show on white and black."""

import colorsys
from collections.abc import Iterable
from itertools import count

from srm_widgets.charts.chart import Dash

DATA = "var(--srm-text)"
"""The colour of the text, light or dark with the theme, so that nothing is easier to see than the data."""
GREY = "#8a8a8a"
GOOD = "#009E73"
MAIN = "#0077BB"
WARNING = "#E5484D"
_COLOURS = ("#0077BB", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#AA4499")
_LIKE = {"#0077BB": "#56B4E9", "#D55E00": "#E69F00", "#CC79A7": "#AA4499"}
"""Pairs of one hue, which are hard to tell apart in thin lines."""
_DASHES: tuple[Dash, ...] = ("dashed", "dotted", "dash_dotted")


def colour(index: int) -> str:
    """The colour of the index-th member of a series."""
    return _COLOURS[index % len(_COLOURS)]


def distinct(indices: Iterable[int]) -> list[str]:
    """A colour for each member, and no two alike. Each has its own unless an earlier one has taken that hue."""
    # Beyond the palette, hues go round by the golden angle.
    hues = (colorsys.hls_to_rgb((0.2 + 0.382 * k) % 1, 0.45, 0.5) for k in count())
    spare = ("#" + "".join(f"{round(255 * part):02x}" for part in hue) for hue in hues)
    taken: list[str] = []
    for index in indices:
        free = [each for each in map(colour, range(index, index + len(_COLOURS))) if each not in taken]
        hues_taken = {_LIKE.get(each, each) for each in taken}
        taken.append(min(free, key=lambda each: _LIKE.get(each, each) in hues_taken) if free else next(spare))
    return taken


def on_paper(colour: str) -> str:
    """A colour as it is drawn on white, where there is no theme."""
    return "#222222" if colour == DATA else colour


def dash(place: int) -> Dash:
    """A line pattern by a member's place on its chart, so that neighbours can be told apart without colour."""
    return _DASHES[place % len(_DASHES)]
