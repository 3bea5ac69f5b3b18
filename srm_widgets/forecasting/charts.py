"""The charts of a forecast."""

import math
from dataclasses import replace

import numpy as np

from srm_widgets._numeric import Array, Num
from srm_widgets._text import one_unit, units
from srm_widgets.charts import palette
from srm_widgets.charts.chart import Axis, Chart, Layer
from srm_widgets.data import clock, observed
from srm_widgets.data.records import Record
from srm_widgets.forecasting.answers import NewFailures, Release, count_quantiles
from srm_widgets.forecasting.future import Future
from srm_widgets.forecasting.scenarios import CENTRE


def fan(forecast: Future, horizon: float) -> Chart:
    """The cumulative failures, and where they may go."""
    data, waits = forecast.data, np.linspace(0, horizon, 50)
    levels = np.array([0.05, 0.25, 0.5, 0.75, 0.95])[:, None]
    low, lower, median, upper, high = data.n_failures + count_quantiles(forecast.scenarios.expected(waits), levels)
    t = data.end + waits
    x, y = _close_up(data, max(data.end - 2 * horizon, 0), t[-1], high[-1])
    layers = [
        Layer.of("90% of outcomes", "band", t, low, palette.MAIN, high, opacity=0.24),
        Layer.of("50% of outcomes", "band", t, lower, palette.MAIN, upper, opacity=0.4),
        observed.cumulative_layer(data, x),
        Layer.of("Median", "line", t, median, palette.MAIN),
    ]
    caution = NewFailures(data, horizon, forecast.scenarios.expected(horizon)).caution
    return Chart.around("Forecast", x, y, layers, caution, future=data.end)


def intensity(forecast: Future, horizon: float, target: float | None) -> Chart:
    """The failure intensity ahead, against a target."""
    data, scenarios = forecast.data, forecast.cautious
    x, waits = observed.time_axis(data, data.end + horizon), np.linspace(0, horizon, 100)
    low, middle, high = (
        np.interp(waits, scenarios.waits, row) for row in np.quantile(scenarios.intensity, [0.05, 0.5, 0.95], axis=0)
    )
    seen = observed.rate_layer(data, x, pooled=True)
    layers = [
        Layer.of("90% range", "band", data.end + waits, low, palette.MAIN, high, opacity=0.24),
        seen,
        Layer.of("Central forecast", "line", data.end + waits, middle, palette.MAIN),
    ]
    if target:
        layers.append(Layer.of("Target", "line", [0, x.high], [target] * 2, palette.GOOD, dash="dashed"))
    top = max(high[0], middle.max(), target or 0, seen.y[np.searchsorted(seen.x, 0.6 * data.end) - 1 :].max())
    y = Axis(f"Failure intensity (per {one_unit(data.unit)})", 0.0, 1.25 * float(top))
    return Chart.around("Intensity ahead", x, y, layers, future=data.end)


def cost(forecast: Future, release: Release, costs: Array) -> Chart:
    """The cost of releasing after each further amount of testing."""
    reach = max(2.5 * release.time if release.time < math.inf else 0, forecast.data.end / 2)
    waits = np.linspace(0, reach, 120)
    rows = (*np.quantile(costs, [0.05, 0.95], axis=0), costs[CENTRE])
    low, high, middle = (np.interp(waits, forecast.scenarios.waits, row) for row in rows)
    layers = [
        Layer.of("90% range", "band", waits, low, palette.MAIN, high, opacity=0.24),
        Layer.of("Central forecast", "line", waits, middle, palette.MAIN),
        Layer.of("Least cost", "points", [min(release.time, reach)], [release.cost], palette.WARNING),
    ]
    y = Axis("Total cost", 0.0, float(min(1.05 * high.max(), 2 * middle.max())) or 1.0)
    return Chart.around("Cost of release", f"Further testing ({units(forecast.data.unit)})", y, layers)


def track_record(forecast: Future) -> Chart:
    """Earlier forecasts against the cumulative failures that followed."""
    data, table = forecast.data, forecast.track_record
    before, stops = clock.seen_by(data, table["origin"]), table["origin"] + table["horizon"]
    top = max(data.n_failures, (before + table["high"]).max())
    x, y = _close_up(data, 0.9 * table["origin"].min(), 1.02 * data.end, top)
    rays = _strokes(table["origin"], stops), _strokes(before, before + table["median"])
    bars = _strokes(stops, stops), _strokes(before + table["low"], before + table["high"])
    layers = [
        Layer.of("Its 90% range", "line", *bars, palette.MAIN, key="unread", width=5, opacity=0.5),
        Layer.of("An earlier median forecast", "line", *rays, palette.MAIN, key="unread", width=1.5, dash="dashed"),
        observed.cumulative_layer(data, x),
    ]
    return Chart.around("Track record", x, y, layers, forecast.basis)


def _strokes(starts: Num, stops: Num) -> Array:
    """One coordinate of separate strokes, as one line with gaps."""
    return np.column_stack([starts, stops, np.full(len(starts), np.nan)]).ravel()


def _close_up(data: Record, start: float, stop: float, top: float) -> tuple[Axis, Axis]:
    """Axes for the cumulative failures from a time on."""
    bottom = float(clock.seen_by(data, start))
    room = 0.1 * max(top - bottom, 10)
    x = replace(observed.time_axis(data, stop), low=start)
    return x, Axis("Cumulative failures", max(bottom - room / 2, 0.0), float(top + room))
