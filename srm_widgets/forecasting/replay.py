"""`replay`: a gate as it would have been answered at each past date."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from srm_widgets._cancel import checkpoint
from srm_widgets._numeric import whole
from srm_widgets._text import counted
from srm_widgets.analysis.result import Result
from srm_widgets.charts import palette
from srm_widgets.charts.chart import Axis, Chart, Layer
from srm_widgets.charts.figure import Figure, OwnAxes, figure
from srm_widgets.data import clock, speech, typed_times
from srm_widgets.data.base import details_of
from srm_widgets.data.continuation import offset
from srm_widgets.data.observed import time_axis
from srm_widgets.data.records import Record
from srm_widgets.data.typed_times import Horizon
from srm_widgets.fitting.problem import checked_record
from srm_widgets.forecasting.answers import rough_percent
from srm_widgets.forecasting.criterion import Criterion, in_words
from srm_widgets.forecasting.forecast import checked_earlier
from srm_widgets.forecasting.future import Future
from srm_widgets.forecasting.gate import criteria_for, gate_on
from srm_widgets.forecasting.gate_wording import on_the_day
from srm_widgets.model_free.scenarios import LEVELS

_COLUMNS = ["time", "chance", "found", "open", "low", "median", "high", "observed", "held"]
_FEWEST = 3
"""The failures that a record must have had before it is asked anything."""


def replay(
    data: Record,
    criteria: Criterion | Iterable[Criterion],
    *,
    by: Horizon,
    every: Horizon | None = None,
    periods: int = 52,
    earlier: Iterable[Record] = (),
    progress: Callable[[int, int], object] | None = None,
) -> Replay:
    """Ask a gate's question again at each past date, from only what was known then.

    Parameters
    ----------
    data, criteria, earlier
        As for `gate`. An earlier release, too, is known only up to each date.
    by : float, str or date
        The day of release, as for `gate`. It is the same day for every past date. A date
        that has passed replays the weeks before it.
    every : float or str, optional
        The step from one date to the next. By default it is a week, or a twentieth of a
        record that has no dates.
    periods : int, default 52
        The most steps to go back.
    progress : callable, optional
        It is called with the number of dates that are done, and the number in all.

    Returns
    -------
    Replay
        Its `table` has a row for each date, and `plot()` draws the chance over time.
    """
    asked, before = criteria_for(checked_record(data), criteria), checked_earlier(earlier, data)
    step = _step(data, every)
    day = _day(data, by)
    latest = data.end if day > data.end else day - step
    times = {clock.cut_before(data, t) for t in (latest - step * np.arange(whole(periods, "periods", 1) + 1)).clip(0)}
    times = {t for t in times if t > 0 and (t == latest or clock.seen_by(data, t) >= _FEWEST)}
    rows: list[tuple[Any, ...]] = []
    chances = []
    for now in sorted(times):
        checkpoint()
        future = _future_at(data, before, now)
        answer, stop = gate_on(future, asked, day - now), now + step
        spread = future.scenarios.quantiles(step, LEVELS).tolist()
        came = float(clock.seen_by(data, stop) - clock.seen_by(data, now)) if stop <= data.end * (1 + 1e-9) else np.nan
        held = None if np.isnan(came) else spread[0] <= came <= spread[2]
        rows.append((now, answer.chance, future.data.n_failures, future.data.n_open, *spread, came, held))
        chances.append(answer.table["chance"].to_numpy())
        if progress:
            progress(len(rows), len(times))
    if not rows:
        raise ValueError("The record begins too close to that day for anything to be replayed. Give a later day.")
    table = pd.DataFrame(rows, columns=_COLUMNS).astype({"held": "boolean"})
    table.index = (
        pd.Index([data.date(t) for t in table["time"]], name="date") if data.start else table["time"].to_numpy()
    )
    return Replay(data, asked, day, step, table, np.array(chances))


@dataclass(frozen=True, eq=False, repr=False)
class Replay(Result):
    """How the chance of meeting some exit criteria has moved. Get one from `srm.replay`.

    It prints what has moved the chance since the date before, and how the forecasts behind
    it have fared.
    """

    data: Record
    criteria: tuple[Criterion, ...]
    _day: float
    _step: float
    _table: pd.DataFrame
    _each: Any
    """For each date, each criterion's own chance."""

    @property
    def table(self) -> pd.DataFrame:
        """A table with a row for each past date, oldest first.

        It has the date's `time`, the `chance`, and the defects `found` and `open` by then.
        `low`, `median` and `high` are that date's forecast of the next step's defects,
        `observed` is how many came, and `held` says whether the 90% range held.
        """
        return self._table.copy()

    @property
    def change(self) -> str:
        """What has moved the chance since the date before, in words."""
        if len(self._table) < 2:
            return "The record is too short to have an earlier chance."
        data, (then, now) = self.data, (row for _, row in self._table.tail(2).iterrows())
        was, is_now = rough_percent(then["chance"]), rough_percent(now["chance"])
        moved = f"stayed at {was}" if was == is_now else f"gone from {was} to {is_now}"
        new = counted(int(now["found"] - then["found"]), f"new {speech.noun(data)}")
        span = speech.period(data, now["time"] - then["time"])
        span = f"last {span}" if now["time"] == data.end else f"{span} to {clock.until(data, now['time'])}"
        words = f"In the {span} the chance has {moved}, with {new}"
        words += f" (the forecast was {then['median']:,.0f})"
        if closings := details_of(data).closed:
            words += f" and {np.ptp(closings.by(np.array([then['time'], now['time']]) * (1 + 1e-12))):,} closed"
        most = self.criteria[int(np.abs(self._each[-1] - self._each[-2]).argmax())]
        return f"{words}." + f" The chance of {in_words(most, data)} moved most." * bool(
            self.criteria[1:] and was != is_now
        )

    @property
    def track_record(self) -> str:
        """How the earlier forecasts have fared, in words."""
        if not len(held := self._table["held"].dropna()):
            return ""
        period, noun = speech.period(self.data, self._step), speech.noun(self.data)
        return (
            f"The 90% range for the next {period}'s {noun}s held in {held.sum()} of {counted(len(held), 'forecast')}."
        )

    def plot(self, *, ax: OwnAxes = None) -> Figure:
        """Draw the chance over time.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Axes of your own to draw on.

        Returns
        -------
        matplotlib.figure.Figure
        """
        return figure(self.chart(), ax)

    def chart(self) -> Chart:
        data, times = self.data, self._table["time"].to_numpy()
        layers = [
            Layer.of(in_words(asked, data), "line", times, 100 * own, palette.colour(k + 1), width=1.2, dash="dashed")
            for k, (asked, own) in enumerate(zip(self.criteria, self._each.T, strict=True))
            if self.criteria[1:]
        ]
        chance = 100 * self._table["chance"].to_numpy()
        label = "All together" if layers else in_words(self.criteria[0], data)
        layers.append(Layer.of(label, "line" if len(times) > 1 else "points", times, chance, palette.MAIN, width=3))
        x = replace(time_axis(data, times[-1] + self._step / 4), low=max(times[0] - self._step / 4, 0))
        title = f"The chance of being ready {on_the_day(data, self._day - data.end)}"
        return Chart.around(title, x, Axis("Chance, as it was seen then (%)", 0.0, 102.0), layers, str(self))

    def __str__(self) -> str:
        return f"{self.change} {self.track_record}".strip()


def _step(data: Record, every: Horizon | None) -> float:
    if every is None:
        return speech.usual_step(data)
    if typed_times.is_date(every):
        raise ValueError(f"every= takes a length such as '1 week', not the date {every!r}.")
    return typed_times.horizon_of(data, every)


def _day(data: Record, by: Horizon) -> float:
    """On the record's clock."""
    if data.start and typed_times.is_date(by):
        return clock.time_of(data, by, inclusive=True)
    return data.end + typed_times.horizon_of(data, by)


def _future_at(data: Record, earlier: tuple[Record, ...], now: float) -> Future:
    """Earlier releases with no dates are taken to end when the record does, as the releases of one tracker do."""
    if now == data.end:
        return Future.of_record(data, earlier)
    known = []
    for old in earlier:
        stop = now + offset(data, old) if data.start and old.start else old.end - (data.end - now)
        if (stop := clock.cut_before(old, max(min(stop, old.end), 0))) > 0:
            known.append(old.between(0, stop))
    return Future.of_record(data.between(0, now), tuple(known))
