"""What the results of analysis share: words, a table for notebooks, and a static figure."""

from __future__ import annotations

from typing import TYPE_CHECKING

from srm_widgets._text import html_table
from srm_widgets.charts.chart import Chart

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Result:
    """`str()` is the answer in a sentence, and `_rows` are the facts behind it."""

    def _rows(self) -> list[tuple[str, str]]:
        return []

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self}>"

    def _repr_html_(self) -> str:
        return html_table(str(self), self._rows())


def figure(chart: Chart) -> Figure:
    """matplotlib is imported only when a figure is wanted."""
    from srm_widgets.charts.static import draw

    return draw(chart)
