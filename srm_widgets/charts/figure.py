"""A chart as a static figure. matplotlib is slow to import, so it is imported only when a figure is wanted."""

from typing import TYPE_CHECKING, TypeAlias

from srm_widgets.charts.chart import Chart

if TYPE_CHECKING:
    import matplotlib.figure

Figure: TypeAlias = "matplotlib.figure.Figure"


def figure(chart: Chart) -> Figure:
    from srm_widgets.charts.static import draw

    return draw(chart)
