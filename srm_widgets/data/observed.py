"""What a record itself shows, as chart layers. Only what is drawn is thinned, never what is fitted."""

import math

import numpy as np

from srm_widgets._numeric import Array, spread_indices
from srm_widgets._text import units
from srm_widgets.charts import palette
from srm_widgets.charts.chart import MOST_POINTS, Axis, Calendar, Chart, Layer
from srm_widgets.data.clock import Timeline, seen_by
from srm_widgets.data.details import SECONDS_IN
from srm_widgets.data.titles import title

_MOST_STEPS = 150
_MOST_STAIRS = 300
"""More would be narrower than two pixels, and the browser repaints them all at each move of a slider."""


def time_axis(data: Timeline, high: float) -> Axis:
    """The record's clock."""
    if data.start and data.date(high):
        return Axis("Date", 0.0, high, calendar=Calendar(data.start.to_pydatetime(False), SECONDS_IN[str(data.unit)]))
    return Axis(f"Test time ({units(data.unit)})", 0.0, high)


def record_chart(data: Timeline) -> Chart:
    """The cumulative failures, with no model."""
    x = time_axis(data, data.end)
    y = Axis("Cumulative failures", 0.0, 1.05 * max(data.n_failures, 1))
    return Chart(title(data.name) or "Cumulative failures", x, y, (cumulative_layer(data, x),))


def cumulative_layer(data: Timeline, window: Axis) -> Layer:
    """A staircase for times. For counts, points: the total is known only at each interval's end."""
    times, totals = data.cumulative()
    if data.kind == "counts":
        return _layer("Observed", times, totals, window, steps=False)
    return _layer("Observed", np.r_[0, times, data.end], np.r_[0, totals, data.n_failures], window, steps=True)


def rate_layer(data: Timeline, window: Axis, *, pooled: bool = False) -> Layer:
    """Failures per unit of time in each interval, or, for times or if `pooled`, in each run of several failures."""
    edges, rates = observed_rates(data, pooled=pooled)
    return _layer("Observed, period by period", edges, np.append(rates, rates[-1]), window, steps=True)


def gap_layer(data: Timeline, window: Axis) -> Layer:
    """The time between failures. For counts it is the mean over an interval and the empty ones before it."""
    times, totals = data.cumulative()
    new = np.diff(totals, prepend=0)
    times, new = times[new > 0], new[new > 0]
    label = "Observed, mean per interval" if data.kind == "counts" else "Observed"
    return _layer(label, times, np.diff(times, prepend=0) / new, window, steps=False)


def observed_rates(data: Timeline, *, pooled: bool) -> tuple[Array, Array]:
    """The edges of periods that cover the record, and the failures per unit of time in each."""
    times, totals = data.cumulative()
    if pooled or data.kind == "times" or len(times) > _MOST_STEPS:
        periods = min(math.ceil(math.sqrt(data.n_failures)), _MOST_STEPS)
        cuts = np.unique(times[np.searchsorted(totals, np.linspace(0, data.n_failures, periods + 1)[1:-1])])
        cuts = cuts[(cuts > 0) & (cuts < data.end)]
        totals = np.append(totals[np.searchsorted(times, cuts, side="right") - 1], data.n_failures)
        times = np.append(cuts, data.end)
    edges = np.append(0.0, times)
    return edges, np.diff(totals, prepend=0) / np.diff(edges)


def in_periods(data: Timeline, period: float) -> tuple[Array, Array]:
    """The edges of the whole periods that lead up to the record's end, and the failures in each."""
    edges = (data.end - period * np.arange(max(int(data.end / period + 1e-9), 1), -1, -1)).clip(0)
    return edges, np.diff(np.where(edges > 0, seen_by(data, edges), 0))


def _layer(label: str, x: Array, y: Array, window: Axis, *, steps: bool) -> Layer:
    first = max(int(np.searchsorted(x, window.low)) - 1, 0)
    last = min(int(np.searchsorted(x, window.high, side="right")) + 1, len(x))
    kept = first + spread_indices(last - first, _MOST_STAIRS if steps else MOST_POINTS)
    if not steps and len(kept) < last - first:
        label += f" ({len(kept):,} of {last - first:,} drawn)"
    x, y = x[kept].astype(float), y[kept].astype(float)
    return Layer("data", label, "steps" if steps else "points", x, y, palette.DATA, width=1.5)
