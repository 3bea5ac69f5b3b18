"""The one palette: hues from Okabe and Ito's and Paul Tol's colour-blind-safe sets that show on white and black."""

from srm_widgets.charts.chart import Dash

DATA = "#8a8a8a"
GOOD = "#009E73"
MAIN = "#0077BB"
WARNING = "#E5484D"
_COLOURS = ("#0077BB", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#AA4499")
_DASHES: tuple[Dash, ...] = ("dashed", "dotted", "dash_dotted")


def colour(index: int) -> str:
    """The colour of the index-th member of a series."""
    return _COLOURS[index % len(_COLOURS)]


def dash(index: int) -> Dash:
    """A line pattern that tells apart the members that share a colour."""
    return _DASHES[index // len(_COLOURS) % len(_DASHES)]
