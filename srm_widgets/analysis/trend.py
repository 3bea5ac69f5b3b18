"""Is reliability growing? The Laplace test and the running average, which need no model."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from srm_widgets._numeric import spread_indices
from srm_widgets._text import number, one_unit, units, unknown
from srm_widgets.analysis.result import Result
from srm_widgets.charts import palette
from srm_widgets.charts.chart import Chart, Layer
from srm_widgets.charts.figure import Figure, OwnAxes, figure
from srm_widgets.data import clock, speech
from srm_widgets.data.base import all_of, caption
from srm_widgets.data.observed import record_chart, time_axis
from srm_widgets.data.records import Record
from srm_widgets.fitting.findings import findings_of
from srm_widgets.fitting.problem import checked_record
from srm_widgets.model_free.laplace import (
    CLEAR_STEP,
    CRITICAL,
    Course,
    LaplaceTest,
    critical_value,
    local_scatter,
    running,
)

TREND_VIEWS = {"laplace": "Laplace test, running", "average": "Running average", "cumulative": "Cumulative failures"}
_CRITICAL_AFTER_SEARCH = 3.3
"""Among many ranges, one will pass at 5% by chance, so a search must find one that passes at 0.1%."""
_FEWEST_IN_A_RANGE = 10
_STARTS_TRIED = 60
_WORDS = {
    "growth": "Reliability is growing: {noun}s are slowing down",
    "decay": "Reliability is getting worse: {noun}s are speeding up",
    "no trend": "There is no clear trend in the {noun}s over {whole}",
}
_PAST = {
    "growth": "Reliability has grown: {noun}s are down on earlier in the record",
    "decay": "Reliability has got worse: {noun}s are up on earlier in the record",
}
_TURNS = {"growth": "slowing down", "decay": "speeding up"}


def laplace(data: Record) -> Trend:
    """Test whether failures are slowing down or speeding up, by the Laplace test.

    For counts it is the score test, which allows for unequal intervals.

    Parameters
    ----------
    data : FailureTimes or FailureCounts
        The record.

    Returns
    -------
    Trend
        Its `verdict` is at the 5% level, and allows for bursts.

    Examples
    --------
    >>> srm.laplace(srm.datasets.load("musa_sys1")).verdict
    'growth'
    """
    return Trend(checked_record(data))


class Trend(LaplaceTest, Result):
    """The trend of a record, as `srm.laplace` finds it.

    Attributes
    ----------
    data : FailureTimes or FailureCounts
        The record.
    """

    @property
    def p_value(self) -> float:
        """The two-sided p-value of the classical statistic."""
        return math.erfc(abs(self.statistic) / math.sqrt(2))

    @property
    def table(self) -> pd.DataFrame:
        """A table of the running `laplace` statistic and the running `average`, by time.

        For times, the average is the mean time between failures so far. For counts, it is the
        mean rate so far.
        """
        times, statistics = running(self.data)
        seen = (
            clock.seen_by(self.data, times)
            if self.data.kind == "counts"
            else np.minimum(np.arange(len(times)) + 1, self.data.n_failures)
        )
        average = seen / times if self.data.kind == "counts" else times / np.maximum(seen, 1)
        return pd.DataFrame({"laplace": statistics, "average": average}, pd.Index(times, name="time"))

    @cached_property
    def suggested_range(self) -> tuple[float, float] | None:
        """The range of time in which reliability grows, as (start, stop); None if there is none.

        It is the longest range to the end in which growth is significant and decay never is.
        Failing that, it runs from the start to where growth was clearest. A range that is found
        by searching must pass at 0.1%.
        """
        data, times = self.data, running(self.data)[0]
        starts = np.unique(np.append(0.0, times[spread_indices(len(times), _STARTS_TRIED)]))
        longest = None
        for start in map(float, starts[starts < data.end]):
            part = _part(data, start) if start else self
            if start and part.data.n_failures < _FEWEST_IN_A_RANGE:
                break
            until, statistics = running(part.data)
            settled = clock.seen_by(part.data, until) >= _FEWEST_IN_A_RANGE
            if part.verdict == "growth" and (statistics[settled] <= CRITICAL).all():
                longest = longest or (start, data.end)
                if not start or part.adjusted < -_CRITICAL_AFTER_SEARCH:
                    return longest
        return _early_growth(data)

    def plot(self, view: str = "laplace", *, ax: OwnAxes = None) -> Figure:
        """Draw the trend.

        Parameters
        ----------
        view : {"laplace", "average", "cumulative"}
            The running statistic, the running average, or the running total of failures.
        ax : matplotlib.axes.Axes, optional
            Axes of your own to draw on.

        Returns
        -------
        matplotlib.figure.Figure
        """
        return figure(chart(self, view), ax)

    def __str__(self) -> str:
        if self.verdict == "too little data":
            return "There is too little data to test for a trend."
        figures, turn = f"Laplace {self.statistic:.2f}", findings_of(self.data).course
        if self.verdict == "no trend" and abs(self.statistic) > CRITICAL:
            figures += f", but {self.adjusted:.2f} after allowing for bursts"
        noun = speech.noun(self.data)
        words, figures = _WORDS[self.verdict].format(noun=noun, whole=all_of(self.data)), figures.replace("-", "−")
        if turn.latest == self.verdict:
            words = f"{_PAST[self.verdict].format(noun=noun)}, but {since(turn)}" if turn.has_ended else words
            return f"{words} ({figures})."
        if turn.has_ended:
            return f"{words} ({figures}). Later they were {_TURNS[turn.latest]}, but are {since(turn)}."
        return f"{words} ({figures}). Lately, though, they have been {_TURNS[turn.latest]}."

    def _rows(self) -> list[tuple[str, str]]:
        adjusted = math.erfc(abs(self.adjusted) / math.sqrt(2))
        chances = f"{number(self.p_value, 2)}; {number(adjusted, 2)} after allowing for bursts"
        return [("Data", caption(self.data)), ("p-value", chances), ("Range", advice(self))]


def since(turn: Course) -> str:
    """What has become of a trend that has ended, in words that the last two periods' counts bear out.

    A last half that rose and then fell has no slope, and so ends a fall, though failures may now be falling fast.
    """
    going = "falling" if turn.latest == "growth" else "rising"
    if turn.last_step > CLEAR_STEP:
        return f"{going} unevenly"
    return f"no longer clearly {going}" if turn.last_step > 0 else f"no longer {going}"


def _part(data: Record, start: float, stop: float | None = None) -> LaplaceTest:
    return LaplaceTest(data.between(start, stop), local_scatter(data))


def _early_growth(data: Record) -> tuple[float, float] | None:
    times, statistics = running(data)
    usable = np.where(clock.seen_by(data, times) >= _FEWEST_IN_A_RANGE, statistics, 0.0)
    if usable.min() >= -_CRITICAL_AFTER_SEARCH:
        return None
    stop = float(times[usable.argmin()])
    return (0.0, stop) if _part(data, 0, stop).adjusted < -_CRITICAL_AFTER_SEARCH else None


def advice(trend: Trend) -> str:
    data, part = trend.data, trend.suggested_range
    if part is None:
        return "Growth holds in no range of this record, so expect growth models to add little to the recent rate."
    if part[1] < data.end:
        last = clock.until(data, part[1])
        return f"Growth held until {last}, and has faded since. A fit to that range tells of the past."
    start = clock.when(data, part[0]) if part[0] else "the start"
    words = f"Taken as a whole, the stretch from {start} to the end shows growth."
    if trend.verdict != "growth" and (early := _early_growth(data)):
        words += f" It also held from the start until {clock.until(data, early[1])}."
    return words


def chart(trend: Trend, view: str, chosen: tuple[float, float] | None = None) -> Chart:
    """`chosen` is a range to mark."""
    if view not in TREND_VIEWS:
        raise ValueError(unknown("view", view, TREND_VIEWS))
    data, table, x = trend.data, trend.table, time_axis(trend.data, trend.data.end)
    if view == "laplace":
        limits = [-critical_value(data)] * 2, palette.GREY, [critical_value(data)] * 2
        layers = [
            Layer.of("No clear trend (5% level, allowing for bursts)", "band", [0, data.end], *limits, opacity=0.2),
            Layer.of("The record up to then", "line", table.index, table["laplace"], palette.MAIN),
        ]
        note = "Below the band, reliability has grown. Each point tests all of the record up to then."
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
