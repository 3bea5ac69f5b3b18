"""`assess`: where a project stands, with no model to choose. The Overview, the report and `portfolio` lead with it."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from srm_widgets._text import html_table, unknown
from srm_widgets.analysis.result import Result
from srm_widgets.charts.chart import Chart
from srm_widgets.charts.figure import Figure, OwnAxes, figure
from srm_widgets.data import speech, typed_times
from srm_widgets.data.base import caption
from srm_widgets.data.records import Record
from srm_widgets.data.typed_times import Horizon
from srm_widgets.fitting.judge import Caution, Kind
from srm_widgets.fitting.problem import checked_record
from srm_widgets.forecasting import charts, wording
from srm_widgets.forecasting.answers import FurtherTesting, NewFailures, rounded_within
from srm_widgets.forecasting.backlog import Clearing, OpenDefects
from srm_widgets.forecasting.forecast import Forecast, forecast, future_of
from srm_widgets.model_free.scenarios import TRUSTED

VIEWS = {"total": "Failures so far and ahead", "rate": "Failures in each period", "open": "Open defects"}
_DIRECTIONS = {"growth": "slowing", "decay": "speeding up", "no trend": "no clear trend", "too little data": "unknown"}


def assess(
    data: Record,
    *,
    horizon: Horizon | None = None,
    intensity: float | None = None,
    mttf: float | None = None,
    reliability: float | None = None,
    mission: float | None = None,
    open_defects: int | None = None,
    earlier: Iterable[Record] = (),
) -> Assessment:
    """Say where a project stands: what to expect next, and how many faults remain. It needs no model.

    Parameters
    ----------
    data : FailureTimes or FailureCounts
        The project's failures.
    horizon : float, str or date, optional
        How far to look ahead: a number in the record's unit, a length such as "4 weeks", or
        a date. By default it is a natural period of up to a quarter of the record, and at
        most a year.
    intensity, mttf : float, optional
        A target: a failure rate to get down to, or a mean time to failure to get up to.
        Give at most one target.
    reliability, mission : float, optional
        A target: a chance of no failure, and the length of use that it must hold for.
    open_defects : int, optional
        A target: the most defects that may be open.
    earlier : list of records, optional
        The releases before this one, oldest first, each on its own clock.

    Returns
    -------
    Assessment
        It prints as a few plain lines.

    Examples
    --------
    >>> assessment = srm.assess(srm.datasets.load("musa_sys1"), horizon="5 hours", mttf=10_000)
    >>> assessment.target.status
    'needs testing'
    """
    ahead = forecast(checked_record(data), earlier=earlier)
    horizon = speech.usual_period(data) if horizon is None else typed_times.horizon_of(data, horizon)
    goal: dict[str, Any] = {
        "intensity": intensity,
        "mttf": mttf,
        "reliability": reliability,
        "open_defects": open_defects,
    }
    aimed = any(value is not None for value in goal.values())
    return Assessment(data, ahead, horizon, ahead.testing_needed(**goal, mission=mission) if aimed else None)


@dataclass(frozen=True, eq=False, repr=False)
class Assessment(Result):
    """Where a project stands, and what to expect. Get one from `srm.assess`.

    Attributes
    ----------
    target : FurtherTesting or None
        The testing that the target needs, if one was given.
    horizon : float
        How far ahead it looks, in the record's unit.
    forecast : Forecast
        The forecast on which it rests.
    data : FailureTimes or FailureCounts
        The record.
    """

    data: Record
    forecast: Forecast
    horizon: float
    target: FurtherTesting | None

    @property
    def direction(self) -> Literal["slowing", "speeding up", "no clear trend", "unknown"]:
        """Whether failures are "slowing" or "speeding up", or else "no clear trend" or "unknown".

        It is the trend of the last eighth, quarter or half of the record if that is clear, and
        otherwise of all of it. A change is not counted if its own second half goes the other
        way, or if its last period clearly does. It tells of the past, and is a poor guide to
        the next period.
        """
        return _DIRECTIONS[future_of(self.forecast).course.now]  # type: ignore[return-value]

    @cached_property
    def coming(self) -> NewFailures:
        """The distribution of the number of failures within the horizon."""
        return self.forecast.failures(self.horizon)

    @cached_property
    def backlog(self) -> OpenDefects | None:
        """The distribution of the number of defects that are open at the horizon; None with no closings."""
        return None if self.data.n_open is None else self.forecast.backlog(self.horizon)

    @cached_property
    def at_least(self) -> int:
        """A floor under the faults that remain. There is a 95% chance that so many come in half the record's length."""
        return int(self.forecast.failures(TRUSTED * self.data.end).quantile(0.05))

    @property
    def remaining(self) -> tuple[int, int] | None:
        """The range of the faults that remain, as (low, high); None if these data cannot say.

        It spans the 95% ranges, widened for scatter, of the growth curves whose `shape` in a
        ranking would be "yes", and reaches at least as high as the forecast's own range. The
        candidates are a fit's rivals, the log-normal and the truncated normal. There is no
        range if no curve follows the record, if one that does has no upper bound, or if they
        leave fewer faults than the forecast's median. So it can come and go as a record grows.
        It is no total for a product that is still being changed.
        """
        return future_of(self.forecast).remaining

    @property
    def reasons(self) -> list[Caution]:
        """The reasons to doubt the answers, as data."""
        return [*(self.target.reasons if self.target else ()), *self.forecast_reasons]

    @property
    def forecast_reasons(self) -> list[Caution]:
        """Those that do not depend on the target."""
        found = [each for answer in (self.coming, self.backlog) if answer for each in answer.reasons]
        held = self.forecast.track_record["held"]
        missed = len(held) - int(held.sum())
        return [*found, Caution(Kind.ABRUPT, figures=(missed, len(held)))] if missed >= 3 else found

    @cached_property
    def cautions(self) -> tuple[str, ...]:
        """The reasons to doubt the answers that are particular to this record, the reader's warnings among them."""
        return *self.data.warnings, *wording.sentences(self.reasons, self.data)

    def to_dict(self) -> dict[str, Any]:
        """Give the answers as plain values, for JSON. A time that is never reached is None."""
        data, target = self.data, self.target

        def spread(count: NewFailures | OpenDefects) -> dict[str, int]:
            return dict(zip(("low", "median", "high"), count.points, strict=True))

        aim: dict[str, Any] | None = None
        if target:
            aim = {
                name: time if (time := getattr(target, name)) < math.inf else None for name in ("time", "low", "high")
            }
            aim |= {"status": target.status, "date": target.date and target.date.isoformat()}
        return {
            "data": {"name": data.name, "failures": data.n_failures, "end": data.end, "unit": data.unit},
            "answer": self.headline,
            "direction": self.direction,
            "horizon": self.horizon,
            "coming": spread(self.coming),
            "target": aim,
            "open": self.backlog and {"now": data.n_open, **spread(self.backlog)},
            "faults": {"at_least": self.at_least, "range": self.remaining and list(self.remaining)},
            "cautions": list(self.cautions),
        }

    def plot(self, view: str = "total", *, ax: OwnAxes = None) -> Figure:
        """Draw the past, and the fan of what is to come.

        Parameters
        ----------
        view : {"total", "rate", "open"}
            The running total of failures, their rate, or the open defects of a record with
            closings.
        ax : matplotlib.axes.Axes, optional
            Axes of your own to draw on.

        Returns
        -------
        matplotlib.figure.Figure
        """
        return figure(self.chart(view), ax)

    @property
    def views(self) -> dict[str, str]:
        """The charts that this record has. The first is the one that bears on its target."""
        first = "open" if isinstance(self.target, Clearing) else "rate" if self.target else "total"
        return {name: VIEWS[name] for name in (first, *VIEWS) if name != "open" or self.backlog}

    def chart(self, view: str) -> Chart:
        if view not in self.views:
            raise ValueError(unknown("view", view, self.views))
        future, reach = future_of(self.forecast), charts.reach(self.data, self.horizon, self.target)
        if view == "open" and self.backlog:
            return charts.backlog(
                self.data,
                self.backlog.backlog,
                reach,
                self.target.goal.most_open if self.target else None,
                totals=False,
            )
        if view == "total":
            return charts.fan(future, max(reach, TRUSTED * self.data.end), since=0)
        return charts.rates(future, reach, self.target.goal.rate if self.target else None)

    @property
    def headline(self) -> str:
        """The failures to expect. It names no trend, since a past trend says little about the next period."""
        return self.coming.sentence

    @property
    def is_sure(self) -> bool:
        """Whether the headline can be relied on."""
        return self.coming.is_sure and not self.data.warnings

    @property
    def faults_left(self) -> str:
        """The floor under the faults that remain, in words. It leaves out `remaining`, which comes and goes."""
        floor = f"At least {rounded_within(least, least):,} (95% sure). " if (least := self.at_least) else ""
        if speech.is_tracked(self.data):
            return f"{floor}A product that is still being changed has no total."
        return f"{floor}How many in all, these data cannot say: it depends on the model."

    @property
    def lines(self) -> list[tuple[str, str]]:
        """What follows the headline, with labels."""
        future = future_of(self.forecast)
        found = {
            "Lately": wording.lately(self.data, wording.period_for(self.data, self.horizon)),
            "Last release": wording.against_last(future),
            "Backlog": self.backlog and f"{self.backlog.sentence} {self.forecast.time_to_fix}",
            "Target": self.target and self.target.sentence,
            "Faults left": self.faults_left,
            "Wrong if": wording.assumption(self.data),
        }
        return [(label, words) for label, words in found.items() if words]

    def __str__(self) -> str:
        return "\n".join([self.headline, *(f"{label}: {words}" for label, words in self._rows())])

    def __repr__(self) -> str:
        return f"<Assessment: {self.headline}>"

    def _repr_html_(self) -> str:
        return html_table(self.headline, [("Data", caption(self.data)), *self._rows()])

    def _rows(self) -> list[tuple[str, str]]:
        return [*self.lines, *(("Caution", each) for each in self.cautions)]
