"""A chart as a static figure. matplotlib is slow to import, so it is imported only when a figure is wanted."""

from typing import TYPE_CHECKING, TypeAlias

from srm_widgets.charts.chart import Chart

if TYPE_CHECKING:
    import matplotlib.axes
    import matplotlib.figure

OwnAxes: TypeAlias = "matplotlib.axes.Axes | None"
Figure: TypeAlias = "matplotlib.figure.Figure"


def figure(chart: Chart, ax: OwnAxes = None) -> Figure:
    """A new figure of the chart; or, with a user's own axes, the figure that those are in."""
    from srm_widgets.charts.static import draw, draw_on

    return draw(chart) if ax is None else draw_on(ax, chart)
