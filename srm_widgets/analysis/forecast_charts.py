"""The charts of a forecast."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from srm_widgets._text import one_unit, units
from srm_widgets.analysis.answers import Release, count_quantiles
from srm_widgets.analysis.scenarios import CENTRE
from srm_widgets.charts import palette
from srm_widgets.charts.chart import Axis, Chart, Layer
from srm_widgets.data import observed

if TYPE_CHECKING:
    from srm_widgets.analysis.forecast import Forecast


def fan(forecast: Forecast, horizon: float) -> Chart:
    """The cumulative failures, and where they may go."""
    data, waits = forecast.data, np.linspace(0, horizon, 50)
    levels = np.array([0.05, 0.25, 0.5, 0.75, 0.95])[:, None]
    low, lower, median, upper, high = data.n_failures + count_quantiles(forecast._scenarios.expected(waits), levels)
    x, t = observed.time_axis(data, data.end + horizon), data.end + waits
    layers = [
        Layer.of("90% of outcomes", "band", t, low, palette.MAIN, high, opacity=0.17),
        Layer.of("50% of outcomes", "band", t, lower, palette.MAIN, upper, opacity=0.3),
        observed.cumulative_layer(data, x),
        Layer.of("Median", "line", t, median, palette.MAIN),
    ]
    caution = forecast.failures(horizon).caution
    return Chart.around("Forecast", x, "Cumulative failures", layers, caution, future=data.end)


def intensity(forecast: Forecast, horizon: float, target: float | None) -> Chart:
    """The failure intensity ahead, against a target."""
    data, scenarios = forecast.data, forecast._scenarios
    x, waits = observed.time_axis(data, data.end + horizon), np.linspace(0, horizon, 100)
    low, middle, high = (
        np.interp(waits, scenarios.waits, row) for row in np.quantile(scenarios.intensity, [0.05, 0.5, 0.95], axis=0)
    )
    seen = observed.rate_layer(data, x, pooled=True)
    layers = [
        Layer.of("90% range", "band", data.end + waits, low, palette.MAIN, high, opacity=0.17),
        seen,
        Layer.of("Central forecast", "line", data.end + waits, middle, palette.MAIN),
    ]
    if target:
        layers.append(Layer.of("Target", "line", [0, x.high], [target] * 2, palette.GOOD, dash="dashed"))
    top = max(high[0], middle.max(), target or 0, seen.y[len(seen.y) // 2 :].max())
    y = Axis(f"Failure intensity (per {one_unit(data.unit)})", 0.0, 1.25 * float(top))
    return Chart.around("Intensity ahead", x, y, layers, future=data.end)


def cost(forecast: Forecast, release: Release) -> Chart:
    """The cost of releasing after each further amount of testing."""
    reach = max(2.5 * release.time if release.time < math.inf else 0, forecast.data.end / 2)
    waits = np.linspace(0, reach, 120)
    rows = (*np.quantile(release._costs, [0.05, 0.95], axis=0), release._costs[CENTRE])
    low, high, middle = (np.interp(waits, forecast._scenarios.waits, row) for row in rows)
    layers = [
        Layer.of("90% range", "band", waits, low, palette.MAIN, high, opacity=0.17),
        Layer.of("Central forecast", "line", waits, middle, palette.MAIN),
        Layer.of("Least cost", "points", [min(release.time, reach)], [release.cost], palette.WARNING),
    ]
    y = Axis("Cost of testing and field failures", 0.0, float(min(1.05 * high.max(), 2 * middle.max())) or 1.0)
    return Chart.around("Cost of release", f"Further testing ({units(forecast.data.unit)})", y, layers)


def track_record(forecast: Forecast) -> Chart:
    """Earlier forecasts against the cumulative failures that followed."""
    data, table = forecast.data, forecast.track_record
    x, before, stops = (
        observed.time_axis(data, data.end),
        data._seen_by(table["origin"]),
        table["origin"] + table["horizon"],
    )
    gaps = np.full(len(table), np.nan)
    bars = (
        np.column_stack([stops, stops, stops]).ravel(),
        np.column_stack([before + table["low"], before + table["high"], gaps]).ravel(),
    )
    rays = (
        np.column_stack([table["origin"], stops, stops]).ravel(),
        np.column_stack([before, before + table["median"], gaps]).ravel(),
    )
    layers = [
        observed.cumulative_layer(data, x),
        Layer.of("Earlier median forecast", "line", *rays, palette.MAIN, key="unread", width=1.5, dash="dashed"),
        Layer.of("Its 90% range", "line", *bars, palette.MAIN, key="unread", width=5, opacity=0.5),
    ]
    return Chart.around(
        "Track record",
        Axis(x.label, 0.0, 1.02 * x.high, calendar=x.calendar),
        "Cumulative failures",
        layers,
        forecast._basis(),
    )
