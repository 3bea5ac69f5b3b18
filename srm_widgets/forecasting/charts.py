"""The charts of a forecast."""

import math
from dataclasses import replace

import numpy as np
import scipy

from srm_widgets._numeric import Array, Num
from srm_widgets._text import units
from srm_widgets.charts import palette
from srm_widgets.charts.chart import Axis, Chart, Layer
from srm_widgets.data import clock, observed, speech
from srm_widgets.data.base import details_of, origin_of
from srm_widgets.data.records import Record
from srm_widgets.forecasting.answers import FurtherTesting, Release
from srm_widgets.forecasting.backlog import Backlog
from srm_widgets.forecasting.future import Future
from srm_widgets.forecasting.wording import basis
from srm_widgets.model_free.earlier import MOST_USED
from srm_widgets.model_free.paths import burst_factors
from srm_widgets.model_free.scenarios import CENTRE, COUNT, PATH_WAITS, TRUSTED, along, count_quantiles

LEVELS = np.array([0.05, 0.25, 0.5, 0.75, 0.95])[:, None]
_STEPS, _PERIODS_DRAWN = 25, 20
_BACKLOG_STEPS = np.linspace(0, 1, 9) ** 1.5


def reach(data: Record, horizon: float, target: FurtherTesting | None) -> float:
    """How far ahead to draw: the horizon, or a little past the target's time if that is in sight."""
    return max(horizon, 1.25 * target.time) if target and target.time <= TRUSTED * data.end else horizon


def fan_layers(t: Array, quantiles: Array, what: str = "outcomes") -> list[Layer]:
    """From a row for each of LEVELS."""
    low, lower, median, upper, high = quantiles
    return [
        Layer.of(f"90% of {what}", "band", t, low, palette.MAIN, high, opacity=0.26),
        Layer.of(f"50% of {what}", "band", t, lower, palette.MAIN, upper, opacity=0.42),
        Layer.of("Median forecast", "line", t, median, palette.MAIN),
    ]


def fan(forecast: Future, horizon: float, *notes: str, since: float | None = None) -> Chart:
    """The cumulative failures, and where they may go. Earlier releases are drawn behind, on the same clock."""
    data, waits = forecast.data, np.linspace(0, horizon, _STEPS)
    quantiles, t = data.n_failures + forecast.scenarios.quantiles(waits, LEVELS), data.end + waits
    shown = forecast.earlier[-MOST_USED:]
    start = 0 if shown else max(data.end - 2 * horizon, 0) if since is None else since
    # A far larger release runs off the top, and does not flatten this one.
    top = max([quantiles[-1, -1], *(min(clock.seen_by(old, t[-1]), 2 * quantiles[-1, -1]) for old in shown)])
    x, y = _close_up(data, start, t[-1], top)
    behind = [
        replace(observed.cumulative_layer(old, x), kind="line", colour=palette.colour(k + 1), width=1.2, label=name)
        for k, old in enumerate(shown)
        for name in [origin_of(old).release or old.name or f"Release {len(shown) - k} back"]
    ]
    layers = [*behind, *fan_layers(t, quantiles), observed.cumulative_layer(data, x)]
    return Chart.around("Forecast", x, y, layers, *notes, future=data.end)


def by_period(forecast: Future, horizon: float, day: str) -> Chart:
    """The failures in each of the last weeks, and how many each week to come may bring. `day` names the horizon.

    A record with no dates, or of only a few days, has another period.
    """
    data, paths = forecast.data, forecast.paths
    period = speech.usual_step(data)
    since, waits = _drawn_from(data, horizon), np.linspace(0, max(1.1 * horizon, period), _STEPS)
    edges, counts = observed.in_periods(data, period)
    first = max(int(np.searchsorted(edges, since, side="right")) - 1, 0)
    edges, counts = edges[first:], counts[first:]
    own = np.exp(along(paths.log_rates, np.minimum(waits / data.end, PATH_WAITS[-1])))
    means = own * (period / data.end) * burst_factors(paths.scatter, paths.burst_deviates, period / data.end)
    means = np.sort(means).reshape(len(waits), COUNT, -1).mean(axis=-1)
    ahead = count_quantiles(lambda most: scipy.special.pdtr(most[..., None], means), means, LEVELS)
    x = replace(observed.time_axis(data, data.end + waits[-1]), low=float(edges[0]))
    nouns, words = f"{speech.noun(data)}s", speech.period(data, period)
    y = Axis(f"{nouns.capitalize()} per {words}", 0.0, 1.1 * float(max(counts.max(), ahead[-1].max(), 1)))
    layers = [
        *fan_layers(data.end + waits, ahead)[:2],
        # The median of a small count jumps between whole numbers, and is often 0.
        Layer.of("Expected", "line", data.end + waits, means[:, CENTRE], palette.MAIN),
        Layer.of("Found", "steps", edges, np.append(counts, counts[-1]), palette.DATA, width=1.5),
        Layer.of(day, "line", [data.end + horizon] * 2, [0, y.high], palette.GOOD, key="unread", dash="dashed"),
    ]
    return Chart.around(f"New {nouns} by {words}", x, y, layers, future=data.end)


def _drawn_from(data: Record, horizon: float) -> float:
    """Where a chart begins, so that the horizon is no sliver of it."""
    return max(data.end - max(3 * horizon, 26 * speech.usual_step(data)), 0.0)


def rates(forecast: Future, horizon: float, target: float | None) -> Chart:
    """The failures in each period so far, and the rate ahead in the same terms, with any target rate."""
    data, scenarios = forecast.data, forecast.scenarios
    period = speech.natural(data, data.end / min(max(data.n_failures / 5, 4), _PERIODS_DRAWN))
    waits = np.linspace(0, horizon, 60)
    edges, counts = observed.in_periods(data, period)
    ranked = np.quantile(scenarios.intensity, LEVELS[:, 0], axis=0)
    ahead = period * np.array([np.interp(waits, scenarios.waits, row) for row in ranked])
    x, words = observed.time_axis(data, data.end + waits[-1]), speech.period(data, period)
    seen = Layer.of("Observed", "steps", edges, np.append(counts, counts[-1]), palette.DATA)
    layers = [*fan_layers(data.end + waits, ahead, "rates"), seen]
    if target:
        layers.append(Layer.of("Target", "line", [0, x.high], [target * period] * 2, palette.GOOD, dash="dashed"))
    # With a target, the early peak may run off the top, so that the target can be seen.
    top = max(counts[len(counts) // 2 if target else 0 :].max(), ahead[-1, 0], ahead[-2].max(), (target or 0) * period)
    y = Axis(f"{speech.noun(data).capitalize()}s per {words}", 0.0, 1.1 * float(top))
    cut_off = f"The earlier peak of {counts.max():,.0f} runs off the top." * bool(counts.max() > y.high)
    return Chart.around("Failure rate", x, y, layers, cut_off, future=data.end)


def backlog(data: Record, ahead: Backlog, horizon: float, most: int | None, *, totals: bool) -> Chart:
    """The open defects and where they may go, with the running `totals` found and closed if those are wanted."""
    closings, waits = details_of(data).closed, horizon * _BACKLOG_STEPS
    assert closings is not None
    since = 0 if totals else _drawn_from(data, horizon)
    t = np.append(0.0, data.cumulative()[0]) if data.kind == "counts" else np.linspace(since, data.end, 400)
    t = t[max(int(np.searchsorted(t, since, side="right")) - 1, 0) :]
    found, closed = clock.seen_by(data, t), closings.by(t)
    layers = fan_layers(data.end + waits, ahead.quantiles(waits, LEVELS))
    if totals:
        layers += [
            Layer.of("Found", "line", t, found, palette.colour(1)),
            Layer.of("Closed", "line", t, closed, palette.colour(3)),
        ]
    layers.append(Layer.of("Open", "line", t, found - closed, palette.DATA, width=2.5))
    x = replace(observed.time_axis(data, data.end + horizon), low=since)
    if most is not None:
        layers.append(Layer.of("Target", "line", [since, x.high], [most] * 2, palette.GOOD, dash="dashed"))
    # The axis is set by things going on as they are, so that it stays still under a "what if".
    usual = np.quantile(replace(ahead, fixing=1, arrivals=1).at(horizon)[0], 0.97) * 1.05 + 2
    top = 1.08 * max(found[-1] * totals, (found - closed).max(), usual, most or 0, 1)
    y = Axis("Defects" if totals else "Open defects", 0.0, float(top))
    return Chart.around("Found, closed and open" if totals else "Open defects", x, y, layers, future=data.end)


def cost(forecast: Future, release: Release) -> Chart:
    """The cost of releasing after each further amount of testing."""
    longest = max(2.5 * release.time if release.time < math.inf else 0, forecast.data.end / 2)
    waits, costs = np.linspace(0, longest, 120), release.policy.costs(forecast.cautious)
    rows = (*np.quantile(costs, [0.05, 0.95], axis=0), costs[CENTRE])
    low, high, middle = (np.interp(waits, forecast.scenarios.waits, row) for row in rows)
    layers = [
        Layer.of("90% range", "band", waits, low, palette.MAIN, high, opacity=0.24),
        Layer.of("Central forecast", "line", waits, middle, palette.MAIN),
        Layer.of("Least cost", "points", [min(release.time, longest)], [release.cost], palette.WARNING),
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
    return Chart.around("Track record", x, y, layers, basis(forecast))


def _strokes(starts: Num, stops: Num) -> Array:
    """One coordinate of separate strokes, as one line with gaps."""
    return np.column_stack([starts, stops, np.full(len(starts), np.nan)]).ravel()


def _close_up(data: Record, start: float, stop: float, top: float) -> tuple[Axis, Axis]:
    """Axes for the cumulative failures from a time on."""
    bottom = float(clock.seen_by(data, start))
    room = 0.1 * max(top - bottom, 10)
    x = replace(observed.time_axis(data, stop), low=start)
    return x, Axis(f"Cumulative {speech.noun(data)}s", max(bottom - room / 2, 0.0), float(top + room))
