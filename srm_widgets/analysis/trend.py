"""Is reliability growing? The Laplace test and the running average, which need no model."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np
import pandas as pd
import scipy

from srm_widgets._numeric import Array, spread_indices
from srm_widgets._text import number, one_unit, units, unknown
from srm_widgets.analysis.result import Result, figure
from srm_widgets.charts import palette
from srm_widgets.charts.chart import Chart, Layer
from srm_widgets.data import clock, speech
from srm_widgets.data.base import all_of, caption
from srm_widgets.data.observed import record_chart, time_axis
from srm_widgets.data.records import FailureCounts, FailureTimes, Record
from srm_widgets.fitting.problem import checked_record

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TREND_VIEWS = {"laplace": "Laplace test, running", "average": "Running average", "cumulative": "Cumulative failures"}
_CRITICAL = 1.959964
_CRITICAL_AFTER_SEARCH = 3.3
"""Among many ranges, one will pass at 5% by chance, so a search must find one that passes at 0.1%."""
_LATELY = {0.125: 3.1, 0.25: 2.8, 0.5: 2.3}
"""The last stretches in which a turn is looked for, as shares of the record, and how clear it must be in each."""
_CLEAR_STEP = 2
"""In standard errors, between the counts of two periods."""
_MOST_CELLS = 60
_USUAL_WEIGHT = 2
"""How many residuals the usual scatter counts for, so that a short table is not judged by two or three."""
_FEWEST = 4
_FEWEST_IN_A_RANGE = 10
_STARTS_TRIED = 60
_WORDS = {
    "growth": "Reliability is growing: failures are slowing down",
    "decay": "Reliability is getting worse: failures are speeding up",
    "no trend": "There is no clear trend in the failures over {}",
}
_PAST = {
    "growth": "Reliability has grown: failures are down on earlier in the record",
    "decay": "Reliability has got worse: failures are up on earlier in the record",
}
_TURNS = {"growth": "slowing down", "decay": "speeding up"}


def laplace(data: Record) -> Trend:
    """The Laplace test of a constant failure rate, at the 5% level. The verdict allows for bursts."""
    return Trend(checked_record(data))


@dataclass(frozen=True, eq=False, repr=False)
class Trend(Result):
    """The trend of a record."""

    data: Record
    _usual_scatter: float = 1.0
    """For a part of a record, that of the whole. It stands in where the part is too short to show its own."""

    @cached_property
    def statistic(self) -> float:
        """For the whole record. It is standard normal under a constant rate, and 0 where there is nothing to test."""
        return float(_running(self.data)[1][-1])

    @property
    def p_value(self) -> float:
        """Two-sided, for the classical statistic."""
        return math.erfc(abs(self.statistic) / math.sqrt(2))

    @cached_property
    def adjusted(self) -> float:
        """The statistic after allowing for bursts. It is standard normal when they are all that there is."""
        dispersion, freedom = _scatter(self.data, self._usual_scatter)
        if dispersion <= 1 or not self.statistic:
            return self.statistic
        chance = max(scipy.special.stdtr(freedom, -abs(self.statistic) / math.sqrt(dispersion)), 1e-300)
        return math.copysign(scipy.special.ndtri(chance), self.statistic)

    @property
    def verdict(self) -> Literal["growth", "decay", "no trend", "too little data"]:
        if self.data.n_failures < _FEWEST or np.ptp(self.data.cumulative()[0]) == 0:
            return "too little data"
        return "growth" if self.adjusted < -_CRITICAL else "decay" if self.adjusted > _CRITICAL else "no trend"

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
        longest = None
        for start in map(float, starts[starts < data.end]):
            part = _part(data, start) if start else self
            if start and part.data.n_failures < _FEWEST_IN_A_RANGE:
                break
            until, statistics = _running(part.data)
            settled = clock.seen_by(part.data, until) >= _FEWEST_IN_A_RANGE
            if part.verdict == "growth" and (statistics[settled] <= _CRITICAL).all():
                longest = longest or (start, data.end)
                if not start or part.adjusted < -_CRITICAL_AFTER_SEARCH:
                    return longest
        return _early_growth(data)

    def plot(self, view: str = "laplace") -> Figure:
        """A static figure: "laplace", "average" or "cumulative"."""
        return figure(chart(self, view))

    def __str__(self) -> str:
        if self.verdict == "too little data":
            return "There is too little data to test for a trend."
        figures, turn = f"Laplace {self.statistic:.2f}", course(self.data)
        if self.verdict == "no trend" and abs(self.statistic) > _CRITICAL:
            figures += f", but {self.adjusted:.2f} after allowing for bursts"
        words, figures = _WORDS[self.verdict].format(all_of(self.data)), figures.replace("-", "−")
        if turn.verdict == self.verdict:
            words = f"{_PAST[self.verdict]}, but {since(self.data, turn)}" if turn.has_ended else words
            return f"{words} ({figures})."
        if turn.has_ended:
            return f"{words} ({figures}). Later they were {_TURNS[turn.verdict]}, but are {since(self.data, turn)}."
        return f"{words} ({figures}). Lately, though, they have been {_TURNS[turn.verdict]}."

    def _rows(self) -> list[tuple[str, str]]:
        adjusted = math.erfc(abs(self.adjusted) / math.sqrt(2))
        chances = f"{number(self.p_value, 2)}; {number(adjusted, 2)} after allowing for bursts"
        return [("Data", caption(self.data)), ("p-value", chances), ("Range", advice(self))]


class Course(NamedTuple):
    """The verdict on the shortest last stretch of a record that has a clear one, or else on the whole."""

    verdict: str
    is_recent: bool
    has_ended: bool
    """Whether that stretch's own last half, or clearly its last period, goes the other way."""


def course(data: Record) -> Course:
    usual, found = _local_scatter(data), Trend(data)
    for share, critical in _LATELY.items():
        part = Trend(_last(data, share), usual)
        if abs(part.statistic) > critical and part.verdict != "too little data" and abs(part.adjusted) > critical:
            found = part
            break
    ended = found.verdict in _TURNS and Trend(_last(found.data, 0.5)).statistic * found.statistic < 0
    if found.data is data and found.verdict in _TURNS:
        ended |= _last_step(data, found.verdict) < -_CLEAR_STEP
    return Course(found.verdict, found.data is not data, ended)


def since(data: Record, turn: Course) -> str:
    """What has become of a change that has ended, in words that the last two periods' counts bear out.

    A last half that rose and then fell has no slope, and so ends a fall, though failures may now be falling fast.
    """
    step, going = _last_step(data, turn.verdict), "falling" if turn.verdict == "growth" else "rising"
    if step > _CLEAR_STEP:
        return f"{going} unevenly"
    return f"no longer clearly {going}" if step > 0 else f"no longer {going}"


def _last_step(data: Record, verdict: str) -> float:
    """How far the last period's count has moved from the one before in the verdict's direction, in standard errors."""
    before, last = np.diff(clock.seen_by(data, data.end - speech.usual_period(data) * np.array([2, 1, 0])))
    fall = float(before - last) / math.sqrt(before + last) if before + last else 0.0
    return fall if verdict == "growth" else -fall


def _last(data: Record, share: float) -> Record:
    """The failures alone in the last share of a record. Cutting all that it carries would take longer than the test."""
    start = clock.cut_before(data, (1 - share) * data.end)
    if isinstance(data, FailureCounts):
        return FailureCounts(data.counts[data.ends > start], data.ends[data.ends > start] - start)
    return FailureTimes(data.times[data.times > start] - start, data.end - start)


def _part(data: Record, start: float, stop: float | None = None) -> Trend:
    return Trend(data.between(start, stop), _local_scatter(data))


def _cells(data: Record) -> tuple[Array, Array]:
    """The record in cells: each one's share of its length, and its count."""
    if isinstance(data, FailureCounts):
        ends = data.ends[spread_indices(len(data.ends), _MOST_CELLS)] if len(data.ends) > 2 * _MOST_CELLS else data.ends
    else:
        ends = np.linspace(0, data.end, min(math.isqrt(2 * data.n_failures), _MOST_CELLS) + 1)[1:]
    return np.diff(ends, prepend=0) / data.end, np.diff(clock.seen_by(data, ends), prepend=0)


def _local_scatter(data: Record) -> float:
    """That between neighbouring cells, which the record's shape hardly adds to. It is at least 1."""
    shares, counts = _cells(data)
    if len(counts) < 3 or not data.n_failures:
        return 1.0
    changes = np.diff(counts / shares) ** 2 / (1 / shares[1:] + 1 / shares[:-1])
    return max(float(changes.mean()) / data.n_failures, 1.0)


def _scatter(data: Record, usual: float = 1.0) -> tuple[float, int]:
    """The variance of the counts about a smooth curve, as a multiple of a Poisson process's, and its freedom."""
    shares, counts = _cells(data)
    if len(counts) < 3 or not data.n_failures:
        return usual, _USUAL_WEIGHT
    degree, weights = (1 if len(counts) < 4 else 2 if len(counts) < 16 else 3), np.sqrt(shares / data.n_failures)
    terms = np.vander(np.cumsum(shares) - shares / 2, degree + 1) * weights[:, None]
    rates = counts / shares * weights
    residuals = rates - terms @ np.linalg.lstsq(terms, rates)[0]
    freedom = len(counts) - degree - 1 + _USUAL_WEIGHT
    dispersion = float(residuals @ residuals + _USUAL_WEIGHT * usual) / freedom
    if isinstance(data, FailureTimes) and (gaps := data.gaps).any():
        # The gaps' own scatter, as in Lewis and Robinson's test, is the surer guide, unless bursts outlast many gaps.
        of_gaps = float(np.mean(np.diff(gaps) ** 2) / 2 / gaps.mean() ** 2)
        if dispersion < 2 * of_gaps:
            return of_gaps, len(gaps)
    return dispersion, freedom


def _band(trend: Trend) -> float:
    """The size beyond which the classical statistic shows a trend."""
    dispersion, freedom = _scatter(trend.data)
    return math.sqrt(dispersion) * float(scipy.special.stdtrit(freedom, 0.975)) if dispersion > 1 else _CRITICAL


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
        limits = [-_band(trend)] * 2, palette.GREY, [_band(trend)] * 2
        layers = [
            Layer.of("No clear trend (5% level, allowing for bursts)", "band", [0, data.end], *limits, opacity=0.2),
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
