"""Is reliability growing? The Laplace test and the running average, which need no model."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np
import pandas as pd

from srm_widgets._numeric import Array, spread_indices
from srm_widgets._text import number, one_unit, units, unknown
from srm_widgets.analysis.result import Result, figure
from srm_widgets.charts import palette
from srm_widgets.charts.chart import Chart, Layer
from srm_widgets.data import clock
from srm_widgets.data.base import caption
from srm_widgets.data.observed import record_chart, time_axis
from srm_widgets.data.records import FailureCounts, Record
from srm_widgets.fitting.problem import checked_record

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TREND_VIEWS = {"laplace": "Laplace test, running", "average": "Running average", "cumulative": "Cumulative failures"}
_CRITICAL = 1.959964
_CRITICAL_AFTER_SEARCH = 2.575829
"""Among many ranges, one will pass at 5% by chance, so a range that was searched for must pass at 1%."""
_FEWEST = 4
_FEWEST_IN_A_RANGE = 10
_STARTS_TRIED = 60
_WORDS = {
    "growth": "Reliability is growing: failures are slowing down",
    "decay": "Reliability is getting worse: failures are speeding up",
    "no trend": "There is no clear trend: a constant failure rate cannot be ruled out",
}


def laplace(data: Record) -> Trend:
    """The Laplace test of a constant failure rate. A statistic below −1.96 shows growth, at the 5% level."""
    return Trend(checked_record(data))


@dataclass(frozen=True, eq=False, repr=False)
class Trend(Result):
    """The trend of a record."""

    data: Record

    @cached_property
    def statistic(self) -> float:
        """For the whole record. It is standard normal under a constant rate, and 0 where there is nothing to test."""
        return float(_running(self.data)[1][-1])

    @property
    def p_value(self) -> float:
        """Two-sided."""
        return math.erfc(abs(self.statistic) / math.sqrt(2))

    @property
    def verdict(self) -> Literal["growth", "decay", "no trend", "too little data"]:
        if self.data.n_failures < _FEWEST or len(self.data.cumulative()[0]) < 2:
            return "too little data"
        return "growth" if self.statistic < -_CRITICAL else "decay" if self.statistic > _CRITICAL else "no trend"

    @property
    def table(self) -> pd.DataFrame:
        """By time: the running `laplace` statistic and the running `average`. That is the mean time between failures
        so far for times, and the mean failures per unit of time so far for counts."""
        times, statistics = _running(self.data)
        seen = (
            clock.seen_by(self.data, times)
            if self.data.kind == "counts"
            else np.minimum(np.arange(len(times)) + 1, self.data.n_failures)
        )
        average = seen / times if self.data.kind == "counts" else times / np.maximum(seen, 1)
        return pd.DataFrame({"laplace": statistics, "average": average}, pd.Index(times, name="time"))

    @cached_property
    def suggested_range(self) -> tuple[float, float] | None:
        """The longest range to the end in which growth is significant and decay never is. Failing that, the range
        from the start to where growth was clearest. None if growth holds nowhere."""
        data, times = self.data, _running(self.data)[0]
        starts = np.unique(np.append(0.0, times[spread_indices(len(times), _STARTS_TRIED)]))
        for start in map(float, starts[starts < data.end]):
            part = Trend(data.between(start))
            if start and part.data.n_failures < _FEWEST_IN_A_RANGE:
                break
            until, statistics = _running(part.data)
            settled = clock.seen_by(part.data, until) >= _FEWEST_IN_A_RANGE
            clear = part.verdict == "growth" and (not start or part.statistic < -_CRITICAL_AFTER_SEARCH)
            if clear and (statistics[settled] <= _CRITICAL).all():
                return start, data.end
        return _early_growth(data)

    def plot(self, view: str = "laplace") -> Figure:
        """A static figure: "laplace", "average" or "cumulative"."""
        return figure(chart(self, view))

    def __str__(self) -> str:
        if self.verdict == "too little data":
            return "There is too little data to test for a trend."
        return f"{_WORDS[self.verdict]} (Laplace {self.statistic:.2f})".replace("-", "−") + "."

    def _rows(self) -> list[tuple[str, str]]:
        return [("Data", caption(self.data)), ("p-value", number(self.p_value, 2)), ("Range", advice(self))]


def _running(data: Record) -> tuple[Array, Array]:
    """Times, the last being the record's end, and the statistic of the record up to each."""
    times, totals = data.cumulative()
    with np.errstate(all="ignore"):
        if isinstance(data, FailureCounts):
            # The score test for a log-linear trend, which allows for unequal intervals.
            lengths = np.diff(times, prepend=0)
            middles = times - lengths / 2
            spread = times**2 / 12 - np.cumsum(lengths**3) / (12 * times)
            values = (np.cumsum(data.counts * middles) - totals * times / 2) / np.sqrt(totals * spread)
            values[0] = 0
        else:
            # A failure that ends the observation is not free to fall anywhere, so it is not counted.
            sums, free = np.cumsum(times) - times, totals - 1
            if not len(times) or times[-1] < data.end:
                sums, free = np.append(sums, times.sum()), np.append(free, len(times))
                times = np.append(times, data.end)
            values = (sums / free - times / 2) * np.sqrt(12 * free) / times
    return times, np.where(np.isfinite(values), values, 0.0)


def _early_growth(data: Record) -> tuple[float, float] | None:
    times, statistics = _running(data)
    usable = np.where(clock.seen_by(data, times) >= _FEWEST_IN_A_RANGE, statistics, 0.0)
    return (0.0, float(times[usable.argmin()])) if usable.min() < -_CRITICAL_AFTER_SEARCH else None


def advice(trend: Trend) -> str:
    data, part = trend.data, trend.suggested_range
    if part is None:
        return "Growth holds in no range of this record, so expect growth models to add little to the recent rate."
    if part[1] < data.end:
        last = clock.until(data, part[1])
        return f"Growth held until {last}, and has faded since. A fit to that range tells of the past."
    words = f"Growth holds from {clock.when(data, part[0])} on." if part[0] else "Growth holds from the start."
    if trend.verdict != "growth" and (early := _early_growth(data)):
        words += f" It also held from the start until {clock.until(data, early[1])}."
    return words


def chart(trend: Trend, view: str, chosen: tuple[float, float] | None = None) -> Chart:
    """`chosen` is a range to mark."""
    if view not in TREND_VIEWS:
        raise ValueError(unknown("view", view, TREND_VIEWS))
    data, table, x = trend.data, trend.table, time_axis(trend.data, trend.data.end)
    if view == "laplace":
        limits = [-_CRITICAL] * 2, palette.DATA, [_CRITICAL] * 2
        layers = [
            Layer.of("No clear trend (5% level)", "band", [0, data.end], *limits, opacity=0.2),
            Layer.of("The record up to then", "line", table.index, table["laplace"], palette.MAIN),
        ]
        note = "Below the band, reliability has grown. A stretch that slopes upward is one where it is not growing."
        drawn = Chart.around(TREND_VIEWS[view], x, "Laplace statistic", layers, note)
    elif view == "average":
        counts = data.kind == "counts"
        label = (
            f"Average rate so far (per {one_unit(data.unit)})" if counts else f"Mean gap so far ({units(data.unit)})"
        )
        layers = [Layer.of("Running average", "line", table.index, table["average"], palette.MAIN)]
        note = f"It {'falls' if counts else 'rises'} while reliability grows."
        drawn = Chart.around(TREND_VIEWS[view], x, label, layers, note)
    else:
        drawn = record_chart(data)
    if chosen is None:
        return drawn
    sides = [drawn.y.low] * 2, palette.GOOD, [drawn.y.high] * 2
    return replace(drawn, layers=(Layer.of("Range in use", "band", chosen, *sides, opacity=0.15), *drawn.layers))
